"""A cage's fits to mixtures: their figures, and the shape of one."""

from typing import Any

from datasette import Response

from cage_catalog.cage import Cage
from cage_catalog.model.figures import FIT_COLUMNS
from cage_catalog.model.mixture import Mixture
from datasette_cages.pictures import models
from datasette_cages.pictures.workers import MODELS, MOLECULES
from datasette_cages.reading import predictions
from datasette_cages.reading.lookup import cage_in_path
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

#: A mixture with the figures of a cage's fit to it, from `predictions.fits_with_mixtures`.
FitRow = dict[str, Any]

_KEYS = ("mixture", "scan", "angle", *FIT_COLUMNS, "state")
#: A screen can fit one cage to thousands of mixtures.
_MOST_LISTED = 12


async def fitted_shape(request: PageRequest) -> Response:
    """Send the 3D model of a cage's fit to `?mixture=`."""
    cage = await cage_in_path(request)
    mixture = await asked_mixture(request, cage)
    if mixture is None:
        raise NotFoundError("No such fit", "Name the mixture, as in fit.json?mixture=1.")
    poses, cavity = await request.read(predictions.stored_poses, mixture, cage)
    worker = MODELS if poses else MOLECULES
    model = await worker.run(request, models.fitted_model, cage.map, mixture, poses, cavity)
    return request.json(model)


async def asked_mixture(request: PageRequest, cage: Cage) -> Mixture | None:
    """Return the mixture that `?mixture=` names, if it names one."""
    name = request.args.get("mixture")
    return await mixture_of(request, cage, name) if name else None


async def mixture_of(request: PageRequest, cage: Cage, name: str) -> Mixture:
    """Find a mixture by its name or id, and check that it makes cages of this one's base."""
    await request.require(*predictions.TABLES)
    mixture = await request.read(predictions.stored_mixture, name)
    if mixture.base.name != cage.base.name:
        message = f"The mixture {mixture.name} makes cages of another base, {mixture.base.name}."
        raise NotFoundError("No such fit", message)
    return mixture


async def fit_rows(request: PageRequest, cage: Cage) -> list[FitRow]:
    """Return each mixture of a cage's base that the visitor may see, the best to show first.

    Atoms tell more than rods, and a likely cage more than an unlikely one.
    """

    def preference(row: FitRow) -> tuple[bool, bool, float, float]:
        strain = row["strain"]
        return strain is None, not row["smiles"], -(row["chance"] or 0), strain or 0

    if not await request.may_view(*predictions.TABLES):
        return []
    return sorted(await request.read(predictions.fits_with_mixtures, cage), key=preference)


def fit_values(row: FitRow) -> dict[str, Any]:
    """Return a fit as values for JSON. The figures are None if the cage has no fit."""
    return {key: row[key] for key in _KEYS} | {
        "molecule": row["molecule"] and vars(row["molecule"])
    }


def rows_to_list(rows: list[FitRow], shown: FitRow | None) -> tuple[list[FitRow], int]:
    """Choose the first rows worth listing, and count the rest. A scan is listed once."""
    best: dict[str, FitRow] = {}
    for row in rows:
        if row["tried"] or row["smiles"]:
            best.setdefault(row["scan"] or row["mixture"], row)
    others = [row for row in best.values() if row is not shown]
    listed = [*filter(None, [shown]), *others[:_MOST_LISTED]]
    return listed, len(others[_MOST_LISTED:])
