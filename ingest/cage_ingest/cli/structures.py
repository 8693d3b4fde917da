"""The half of `cages identify` that reads files of atoms."""

import os
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from cage_catalog.cli.molecule_lines import charged_formula, echo_facts, record_facts
from cage_catalog.cli.output import Output, Row, write_rows
from cage_catalog.errors import InputError
from cage_catalog.identify.structures.batch import try_to_identify
from cage_catalog.identify.structures.results import FoundCage, Standing, found_json, molecule_of
from cage_catalog.processes import in_processes
from cage_catalog.text.display import fit_figure
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import counted, warn

_COLUMNS = ("file", "id", "name", "formula", "group", "cavity Å", "copies", "base", "signature")


def identify_files(
    database: str | None,
    sources: Sequence[str | bytes],
    output: Output,
    add: bool,
    target: str | None,
    force: bool,
    workers: int | None,
) -> None:
    """Print the cages of some files. A file that has none is reported, and ends in status 1."""
    found, failures = list[FoundCage](), 0
    results = in_processes(try_to_identify, sources, workers)
    hidden = None if sources[1:] else True  # None shows the bar on a terminal only
    for cages, notes, error in tqdm(results, total=len(sources), leave=False, disable=hidden):
        found += cages
        for note in notes:
            warn("", note)
        if error and not sources[1:]:
            raise error
        if error:
            failures += 1
            tqdm.write(f"Error: {harmless(str(error))}", sys.stderr)
    if database and add:
        from cage_ingest.prediction.observe import add_found

        add_found(database, found)
    if database and found and (os.path.exists(database) or not add):
        from cage_catalog.identify.structures.stored import look_up

        found = look_up(database, found)
    _print(found, database, output, is_one_file=len(sources) == 1)
    if target and found:
        _write(found[0], target, force)
    if failures:
        raise InputError(f"{failures} of the {len(sources)} files gave no cage")
    if add and (unnamed := sum(cage.map is None for cage in found)):
        raise InputError(f"not added, for lack of a signature: {counted(unnamed, 'cage')}")
    if add:
        click.echo(f"Added {counted(len(found), 'observation')}.", err=True)


def _print(found: list[FoundCage], database: str | None, output: Output, is_one_file: bool) -> None:
    path = shlex.quote(database or "cages.db")
    if output == "table" and is_one_file:
        for number, cage in enumerate(found):
            click.echo("\n" * bool(number), nl=False)
            echo_facts(_facts(cage, path, database is not None))
    elif output == "table":
        columns = [name for name in _COLUMNS if database or name != "id"]
        write_rows(columns, (_table_row(cage, columns) for cage in found), output)
    else:
        rows: list[dict[str, Any]] = [found_json(c) | {"command": _command(c, path)} for c in found]
        for row in rows if output == "csv" else ():
            row |= {f"molecule_{key}": value for key, value in row.pop("molecule").items()}
        write_rows(list(rows[0]) if rows else ["file"], (list(r.values()) for r in rows), output)
    for cage in found:
        if cage.message:
            warn(f"{cage.file}: {charged_formula(cage.molecule)}", cage.message)


def _table_row(cage: FoundCage, columns: Sequence[str]) -> Row:
    cells = (
        *(cage.file, cage.cages[0].id if cage.cages else None, next(iter(cage.names), None)),
        *(charged_formula(cage.molecule), cage.molecule.point_group),
        *(fit_figure(cage.molecule.cavity, 1), cage.copies),
        *(cage.map.base.name if cage.map else None, cage.signature),
    )
    named = dict(zip(_COLUMNS, cells, strict=True))
    return ["–" if named[column] is None else named[column] for column in columns]


def _facts(cage: FoundCage, path: str, has_catalogue: bool) -> Iterator[tuple[str, str]]:
    if cage.names:
        yield "names", ", ".join(cage.names)
    if cage.map:
        yield "signature", str(cage.signature)
        yield "base", f"{cage.map.base.name}: {cage.map.base.notation}"
    if cage.isomer:
        yield "isomer", cage.isomer
    for number, block in enumerate(cage.blocks):
        motif = f" {cage.map.base.motifs[number].name}" if cage.map else ""
        yield "" if number else "blocks", f"{block.count}{motif}: {block.smiles}"
    yield from record_facts(cage.molecule)
    yield "copies", str(cage.copies)
    yield "inside", _listed(cage.inside)
    yield "left out", _listed(cage.left_out)
    for number, warning in enumerate(cage.molecule.warnings):
        yield "" if number else "notes", warning
    if has_catalogue and cage.map:
        rows = ", ".join(f"cage {row.id} of base {row.base.name}" for row in cage.cages)
        yield "catalogue", rows or "not stored: --add stores it"
        yield from (("mixture", _standing_text(standing)) for standing in cage.standings)
    if command := _command(cage, path):
        yield "predict", command


def _command(cage: FoundCage, path: str) -> str | None:
    return cage.command and cage.command.replace(" DB ", f" {path} ", 1)


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {formula}" for formula, count in counts.items()) or "nothing"


def _standing_text(standing: Standing) -> str:
    mixture, rank, formula_rank, chance = standing
    if formula_rank is None:
        return f"no cage of this formula is fitted to {mixture}"
    formula = f"with a chance of {chance or 0:.0%}"
    if rank == formula_rank:
        return f"rank {rank}, {formula}, in {mixture}"
    own = f"rank {rank}" if rank else "not fitted"
    return f"{own}; another cage of its formula has rank {formula_rank}, {formula}, in {mixture}"


def _write(cage: FoundCage, target: str, force: bool) -> None:
    from cage_catalog.exports.files import new_file
    from cage_catalog.molecules.files import extension_of, molecule_file

    text = molecule_file(molecule_of(cage), cage.map, extension_of(target), {"file": cage.file})
    with new_file(Path(target), force) as stream:
        stream.write(text.encode(errors="replace"))
    click.echo(f"Wrote {charged_formula(cage.molecule)} to {harmless(target)}.", err=True)
