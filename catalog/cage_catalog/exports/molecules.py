"""Get the molecules of some cages, from the catalogue or by building them, and write them out."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from cage_catalog.atoms.record import Molecule
from cage_catalog.cage import Cage
from cage_catalog.errors import InputError
from cage_catalog.exports.files import check_free, file_name, new_file, new_files
from cage_catalog.exports.formats import FORMATS
from cage_catalog.model.mixture import Mixture
from cage_catalog.molecules.files import extension_of
from cage_catalog.processes import in_processes
from cage_catalog.store.connect import StrPath, explained, open_readonly
from cage_catalog.store.molecules import keep_molecules, read_molecule


def stored_or_built(
    path: StrPath,
    cages: Sequence[Cage],
    mixture: Mixture | None,
    workers: int | None = 1,
    changes: Mapping[str, Any] | None = None,
) -> Iterator[Molecule]:
    """Yield each cage's molecule. Build those that are not stored, and keep them for next time.

    `changes` are further arguments of `describe_cage`. With any, the molecules are no longer the
    mixture's own, so none is read or kept.
    """
    own, stored = None if changes else mixture, {}
    if own:
        with explained(path), closing(open_readonly(path)) as connection:
            found = ((cage, read_molecule(connection, own, cage)) for cage in cages)
            stored = {cage: molecule for cage, molecule in found if molecule and molecule.record}
    missing = [cage for cage in cages if cage not in stored]
    building = in_processes(partial(_build, mixture, changes or {}), missing, workers)
    built = []
    try:
        for cage in cages:
            if cage not in stored:
                built.append((cage, next(building)))
            yield stored.get(cage) or built[-1][1]
    finally:
        building.close()
        if own and built:
            keep_molecules(path, own, built)


def _build(mixture: Mixture | None, changes: Mapping[str, Any], cage: Cage) -> Molecule:
    from cage_catalog.molecules.describe import describe_cage  # slow to import

    return describe_cage(cage, mixture, **changes)


@contextmanager
def molecule_writer(
    target: str, cages: Sequence[Cage], kind: str | None, force: bool, stdout: BinaryIO
) -> Iterator[Callable[[Cage, Molecule], str]]:
    """Check a destination, and yield a function that writes one molecule and says where it went.

    `target` is a file, `-` for `stdout`, or a folder that gets a file for each cage. `kind` is a
    format such as `"xyz"`. Files appear only if the block ends without an error.
    """
    from cage_catalog.molecules.files import molecule_file

    is_bare = len(cages) > 1 and target != "-" and not Path(target).suffix
    is_folder = is_bare or os.path.isdir(target) or target.endswith(("/", os.sep))
    extension = f".{kind}" if kind else ".mol" if is_folder else extension_of(target)
    if len(cages) > 1 and target == "-" and not kind:
        extension = ".sdf"
    if len(cages) > 1 and not is_folder and extension != ".sdf":
        raise InputError(f"a {extension} file holds one molecule: give -o an .sdf or a folder")
    names = {cage: file_name(cage, replace(FORMATS["xyz"], extension=extension)) for cage in cages}
    for name in names.values() if is_folder else ():
        check_free(Path(target, name), force)
    with ExitStack() as stack:
        drafts = stack.enter_context(new_files(target)) if is_folder else None
        stream = stdout if drafts or target == "-" else stack.enter_context(new_file(target, force))

        def write(cage: Cage, molecule: Molecule) -> str:
            content = molecule_file(molecule, cage, extension, {"id": cage.id}).encode()
            if drafts:
                (drafts / names[cage]).write_bytes(content)
                return os.path.join(target, names[cage])
            stream.write(content)
            return target

        yield write
