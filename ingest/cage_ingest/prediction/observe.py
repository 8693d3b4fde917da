"""`add_structure`: store the cages of a structure file as observations."""

import os
import sqlite3
from collections.abc import Sequence

from cage_catalog.identify.structures.api import identify_structure
from cage_catalog.identify.structures.results import FoundCage, molecule_of
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.motif import Motif
from cage_catalog.model.signature import encode
from cage_catalog.store.bases import read_bases, write_base
from cage_catalog.store.cages import CageWriter
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.molecules import write_observation
from cage_catalog.store.names import record_names
from cage_catalog.store.writing import check_writable, open_writable, transaction
from cage_ingest.prediction.blocks import shared_base
from cage_ingest.problem.job import OBSERVED, Job
from cage_ingest.run.records import finish_run, has_method, runs_of, start_run


def add_structure(path: str | os.PathLike[str], file: str | os.PathLike[str]) -> list[FoundCage]:
    """Store each cage of a structure file that has a signature, with its atoms.

    A cage that the catalogue lacks is added with its mirror image, and its size is not marked
    complete. Adding a file again changes nothing.

    Args:
        path: The catalogue, such as `"cages.db"`. It is created if need be.
        file: A CIF, PDB, MOL2, XYZ, MOL or SDF file, such as `"cage.cif"`.

    Returns:
        What `identify_structure` gives for the file and the catalogue afterwards.

    Raises:
        InputError: The file cannot be read, or has no cage.
        CatalogueError: The catalogue cannot be written.

    Example:
        >>> from rdkit import Chem
        >>> from cage_catalog import build_molecule
        >>> from cage_ingest import add_structure, generate
        >>> (cage,) = generate("imine", shape="Tri2Di3")
        >>> Chem.MolToPDBFile(build_molecule(cage), "cage.pdb")
        >>> add_structure("observed.db", "cage.pdb")[0].cages
        (<Cage Tri-Di cak40njwm: size 5, D3h>,)
    """
    from cage_catalog.identify.structures.stored import look_up

    check_writable(path)
    found = identify_structure(file)
    return look_up(path, found) if add_found(path, found) else found


def add_found(path: str | os.PathLike[str], found: Sequence[FoundCage]) -> int:
    """Store those cages that have a map, all or none, and return their number."""
    from cage_catalog.identify.structures.stored import (  # slow to import
        in_mixtures,
        observation_in,
    )

    named = [(each, each.map) for each in found if each.map]
    if not named:
        return 0
    with open_writable(path) as connection, transaction(connection):
        for each, cage in named:
            # Beside a prediction of the same blocks, in whatever order they were given.
            mixed = [there for _, there in in_mixtures(connection, cage)]
            if not mixed:
                bare = tuple(Motif(m.name, m.labelled_ports, m.mirror) for m in cage.base.motifs)
                base = shared_base(Base(cage.base.name, bare), read_bases(connection))
                write_base(connection, base)
                mixed = [CageMap(base, cage.motifs, cage.mates)]
            for there in {one.base.name: one for one in mixed}.values():
                key = _store_cage(connection, read_bases(connection)[there.base.name], there)
                blocks, molecule = observation_in(there, cage, molecule_of(each))
                write_observation(connection, key, os.path.basename(each.file), blocks, molecule)
    return len(named)


def _store_cage(connection: sqlite3.Connection, base: Base, cage: CageMap) -> int:
    """Return a cage's id. If it is new, one run for each size accounts for it and its image."""
    from cage_ingest.kernels.describe import describe_pairs, pack  # this loads the compiler

    signature = encode(cage)
    query = "SELECT 1 FROM cages WHERE base = ? AND signature = ?"
    if not connection.execute(query, (base.name, signature)).fetchone():
        writer, job = CageWriter(connection, base.name), Job(base, cage.size, method=OBSERVED)
        writer.add(describe_pairs(base, cage.size, pack([cage]), 1))
        earlier = (run["id"] for run in runs_of(connection, job) if has_method(run, job))
        run = next(earlier, None) or start_run(connection, job)[0]
        counting = "UPDATE runs SET cages = cages + :new, added = added + :new WHERE id = :run"
        connection.execute(counting, {"new": writer.summarise(), "run": run})
        finish_run(connection, run, job, None)
        record_names(connection, base, cage.size)
    return find_cage(connection, signature, base.name).id or 0
