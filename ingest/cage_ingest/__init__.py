"""Generate, count, store, rank and audit cages. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING

from cage_catalog.lazy import on_demand

if TYPE_CHECKING:
    from cage_ingest.api.count import count
    from cage_ingest.api.generate import generate
    from cage_ingest.api.ingest import ingest
    from cage_ingest.api.verify import verify
    from cage_ingest.audit.findings import Audit, Fault
    from cage_ingest.prediction.fit import fit
    from cage_ingest.prediction.observe import add_structure
    from cage_ingest.prediction.predict import predict
    from cage_ingest.prediction.results import Prediction
    from cage_ingest.problem.results import Count, Ingested
    from cage_ingest.screens.rows import Screened
    from cage_ingest.screens.screen import screen
    from cage_ingest.spectra.match import Assignment, match

__all__ = [
    "Assignment",
    "Audit",
    "Count",
    "Fault",
    "Ingested",
    "Prediction",
    "Screened",
    "add_structure",
    "count",
    "fit",
    "generate",
    "ingest",
    "match",
    "predict",
    "screen",
    "verify",
]

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name
    __getattr__ = on_demand(__name__, __file__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
