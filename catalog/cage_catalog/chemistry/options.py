"""Apply what a user says of the blocks to the motifs of a base. This does not import RDKit."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.model.motif import Motif
from cage_catalog.parsing.arguments import is_catalogue
from cage_catalog.text.characters import composed
from cage_catalog.text.messages import at, quoted, suggestion

Value = TypeVar("Value")

FILE_EXTENSIONS = (".mol", ".sdf", ".sd", ".mol2", ".smi", ".smiles", ".cdxml")


def is_molecule_file(text: str) -> bool:
    """Return whether a block is given as the name of a file. No SMILES ends like one."""
    return text.lower().endswith(FILE_EXTENSIONS)


def check_not_missing(database: str) -> None:
    """Raise `InputError` if what would become a new catalogue is really the first block."""
    if is_catalogue(database) or (os.path.exists(database) and not is_molecule_file(database)):
        return
    from cage_catalog.chemistry.reading.smiles import is_smiles  # slow to import

    is_word = database.isalpha() and database.islower()
    if is_molecule_file(database) or (is_smiles(database) and not is_word):
        raise InputError(
            f"the catalogue is missing: {quoted(database)} is a block. "
            "Put a file such as cages.db before the blocks"
        )


def smiles_and_label(block: str | os.PathLike[str]) -> tuple[str, str]:
    """Return a block's SMILES, and its title or name if it is a file, or else no label."""
    text = os.fspath(block)
    if is_molecule_file(text):
        from cage_catalog.chemistry.reading.files import read_block_file  # slow to import

        return read_block_file(text)
    if "." in text and os.path.isfile(text):
        raise InputError(f"{text} is not a block's file: use {', '.join(FILE_EXTENSIONS)}")
    return text, ""


def by_motif(
    base: Base, given: Mapping[str, Any] | None, what: str, read: Callable[[Any], Value]
) -> dict[str, Value]:
    """Read the values of the option `--what`, which are given by the names of motifs."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"give the {what} by motif, as in {{{base.motifs[0].name!r}: ...}}")
    names, values = [motif.name for motif in base.motifs], {}
    for name, value in (given or {}).items():
        if (name := composed(str(name))) not in names:
            raise InputError(
                f"--{what} names the motif {quoted(name)}, but the motifs are {base.notation}."
                + suggestion(name, names)
            )
        with at(f"the {what} of {name}"):
            values[name] = read(value)
    return dict(sorted(values.items()))


def metals_by_motif(base: Base, metal: Mapping[str, str] | str | None) -> dict[str, str]:
    """Return each metal's geometry by motif. The empty name stands for every metal."""
    named = {"": metal} if isinstance(metal, str) else dict(metal or {})
    every = {"": named.pop("")} if "" in named else {}
    return every | by_motif(base, named, "metal", str)


def words(value: str | Sequence[str]) -> tuple[str, ...]:
    """Return the items of a list, which may be given as text with commas."""
    return tuple(word.strip() for word in (value.split(",") if isinstance(value, str) else value))


def overruled(
    base: Base, smiles: Mapping[str, Any] | None, groups: Mapping[str, Any] | None
) -> list[Motif]:
    """Return the motifs with the user's molecules and groups. One group stands for every port."""
    molecules = by_motif(base, smiles, "smiles", lambda block: smiles_and_label(str(block))[0])
    kinds, motifs = by_motif(base, groups, "groups", words), []
    for motif in base.motifs:
        if (text := molecules.get(motif.name)) is not None:
            # The old molecule's shape goes with it, and its groups may not fit another.
            kept = motif.groups if motif.smiles in (text, None) else ()
            motif = Motif(motif.name, motif.labelled_ports, motif.mirror, text, kept)
        if listed := kinds.get(motif.name):
            motif = replace(motif, groups=listed * motif.degree if len(listed) == 1 else listed)
        motifs.append(motif)
    return motifs
