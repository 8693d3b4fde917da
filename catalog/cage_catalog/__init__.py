"""Bases, cages and catalogues. The names in `__all__` are the public API; modules are internal."""

from typing import TYPE_CHECKING

from cage_catalog.cage import Cage
from cage_catalog.errors import CageError, CageWarning, CatalogueError, InputError, LimitError
from cage_catalog.lazy import on_demand
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.motif import Motif

if TYPE_CHECKING:
    from cage_catalog.atoms.record import MoleculeRecord
    from cage_catalog.catalogue import Catalogue
    from cage_catalog.exports.export import export
    from cage_catalog.identify.finding import Identification
    from cage_catalog.identify.structures.api import identify_structure
    from cage_catalog.identify.structures.results import FoundCage
    from cage_catalog.model.environments import Environments
    from cage_catalog.model.mixture import Mixture
    from cage_catalog.model.rings import Ring
    from cage_catalog.molecules.build import build_molecule
    from cage_catalog.parsing.load import built_in_bases, load_base
    from cage_catalog.selection.result import Selection
    from cage_catalog.store.fits import FittedCage
    from cage_catalog.store.remove import Removal, remove, remove_mixture, remove_screen

__all__ = [
    "Base",
    "Cage",
    "CageError",
    "CageMap",
    "CageWarning",
    "Catalogue",
    "CatalogueError",
    "Environments",
    "FittedCage",
    "FoundCage",
    "Identification",
    "InputError",
    "LimitError",
    "Mixture",
    "MoleculeRecord",
    "Motif",
    "Removal",
    "Ring",
    "Selection",
    "build_molecule",
    "built_in_bases",
    "export",
    "identify_structure",
    "load_base",
    "remove",
    "remove_mixture",
    "remove_screen",
]

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name
    __getattr__ = on_demand(__name__, __file__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
