"""Give the likely cages of a prediction their molecules."""

import sqlite3
from dataclasses import replace

from cage_catalog.molecules.likely import UNASKED_ATOMS, likely
from cage_catalog.store.fits import with_records
from cage_catalog.store.molecules import write_molecule
from cage_catalog.store.writing import transaction
from cage_catalog.text.messages import warn
from cage_ingest.prediction.results import Prediction
from cage_ingest.run.progress import Reporter


def with_molecules(
    connection: sqlite3.Connection, prediction: Prediction, report: Reporter
) -> Prediction:
    """Build and store the molecules that are missing, and warn of any that cannot be built."""
    mixture, fits = prediction.mixture, prediction.shortlist
    wanted = likely(mixture, [(fit.cage, fit.chance) for fit in fits])
    missing = [fit.cage for fit in fits if fit.cage in wanted and not fit.molecule]
    if not missing:
        return prediction
    from cage_catalog.molecules.describe import describe_cage  # slow to import

    with report.meter("Building") as show:
        for done, cage in enumerate(missing):
            show(done / len(missing), f"molecule {done + 1} of {len(missing)}")
            molecule = describe_cage(cage, mixture, UNASKED_ATOMS)
            with transaction(connection):
                write_molecule(connection, mixture, cage, molecule)
            if molecule.problem:
                warn(f"cage {cage.id} is ranked, but its molecule is not built", molecule.problem)
    return replace(prediction, shortlist=tuple(with_records(connection, mixture, fits)))
