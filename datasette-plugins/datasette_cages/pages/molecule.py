"""A cage made of real blocks: its fits, its fitted shape, and its atoms."""

import re
from dataclasses import replace
from typing import Any

from datasette import Response

from cage_catalog.cage import Cage
from cage_catalog.exports.files import file_name
from cage_catalog.exports.formats import FORMATS
from cage_catalog.model.figures import FIT_COLUMNS
from cage_catalog.model.mixture import Mixture
from cage_catalog.molecules.preview import Preview, preview
from cage_catalog.store.mixtures import find_mixture
from datasette_cages.pictures import models
from datasette_cages.pictures.workers import MODELS, MOLECULES
from datasette_cages.reading import predictions
from datasette_cages.reading.lookup import cage_in_path
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

MEDIA_TYPES = {
    "mol": "chemical/x-mdl-molfile",
    "sdf": "chemical/x-mdl-sdfile",
    "xyz": "chemical/x-xyz",
    "pdb": "chemical/x-pdb",
}
_FIT_KEYS = ("mixture", "scan", "angle", *FIT_COLUMNS, "state")


async def fitted_shape(request: PageRequest) -> Response:
    """Send the 3D model of a cage's fit to `?mixture=`."""
    cage = await cage_in_path(request)
    mixture = await _asked_mixture(request, cage)
    if mixture is None:
        raise NotFoundError("No such fit", "Name the mixture, as in fit.json?mixture=1.")
    poses, cavity = await request.read(predictions.stored_poses, mixture, cage)
    worker = MODELS if poses else MOLECULES
    model = await worker.run(request, models.fitted_model, cage.map, mixture, poses, cavity)
    return request.json(model)


async def atoms(request: PageRequest) -> Response:
    """Send the 3D model of a cage's molecule."""
    molecule = await _build(request, await cage_in_path(request))
    return request.json(
        await MODELS.run(request, models.atom_model, molecule, key=molecule.positions)
    )


async def molecule_file(request: PageRequest) -> Response:
    """Send the file that `cages build` writes."""
    cage, kind = await cage_in_path(request), request.part("kind")
    text = (await _build(request, cage)).text(f".{kind}")
    ending = f"-molecule{_name_part(await _asked_mixture(request, cage))}.{kind}"
    name = file_name(cage, replace(FORMATS["xyz"], extension=ending))
    return request.file(text, MEDIA_TYPES[kind], name)


async def fit_figures(request: PageRequest, cage: Cage, mixture: Mixture) -> dict[str, Any]:
    """Return the figures of a cage's fit to a mixture. They are None if it has none."""
    rows = await request.read(predictions.fits_with_mixtures, cage)
    return next({key: r[key] for key in _FIT_KEYS} for r in rows if r["mixture_id"] == mixture.id)


async def molecule_json(request: PageRequest, cage: Cage) -> dict[str, Any]:
    """Return a cage's fits and the addresses of its molecule, for the JSON twin of its page."""
    context = await molecule_context(request, cage)
    fits = [{key: row[key] for key in _FIT_KEYS} for row in context["all_fits"]]
    return {"fits": fits, "molecule": context["molecule_files"]}


async def molecule_context(request: PageRequest, cage: Cage) -> dict[str, Any]:
    """Return a cage's fits, and the one source of blocks whose shape and atoms its page shows."""
    rows = []
    if await request.may_view(*predictions.TABLES):
        rows = await request.read(predictions.fits_with_mixtures, cage)
    fits = [row for row in rows if row["strain"] is not None]
    own_smiles = await request.may_view("motifs") and _has_smiles(cage)
    mixture = await _asked_mixture(request, cage)
    if mixture is not None:
        shown = next(row for row in rows if row["mixture_id"] == mixture.id)
    elif own_smiles:
        shown = None
    else:  # atoms tell more than rods, and a likely cage more than an unlikely one
        choices = [row for row in rows if row in fits or (row["has_smiles"] and not row["tried"])]
        shown = min(choices, key=_preference, default=None)
    name = shown["mixture"] if shown else None
    made_from = await request.read(find_mixture, shown["mixture_id"]) if shown else None
    buildable = shown["has_smiles"] if shown else own_smiles
    return {
        "all_fits": fits,
        "fit_rows": _one_for_each_scan(rows, shown),
        "shown": shown,
        "made_from": made_from,
        "unfinished": predictions.unfinished_notices(request, [made_from]),
        "asked_mixture": mixture and mixture.name,
        "own_smiles": own_smiles,
        "molecule_files": {
            kind: request.links.molecule(cage, kind, name) for kind in MEDIA_TYPES if buildable
        },
    }


def _name_part(mixture: Mixture | None) -> str:
    """Name a mixture within a file's name. If its name must change, its id tells it from others."""
    if mixture is None:
        return ""
    safe = re.sub(r"[^a-z0-9]+", "_", mixture.name.lower())[:40].strip("_")
    part = f"-{safe}" if safe == mixture.name else f"-{safe}-{mixture.id}"
    return part if mixture.state == "finished" else f"{part}-unfinished"


def _has_smiles(cage: Cage) -> bool:
    return all(motif.smiles for motif in cage.base.motifs if cage.formula.get(motif.name))


def _preference(row: dict[str, Any]) -> tuple[bool, bool, float, float]:
    return row["strain"] is None, not row["has_smiles"], -(row["chance"] or 0), row["strain"] or 0


def _one_for_each_scan(rows: list[dict[str, Any]], shown: object) -> list[dict[str, Any]]:
    """Keep the rows worth listing. A scan is listed at the angle that suits the cage best."""
    best: dict[str, dict[str, Any]] = {}
    for row in sorted(rows, key=_preference):
        if row["tried"] or row["has_smiles"]:
            best.setdefault(row["scan"] or row["mixture"], row)
    return [row for row in rows if row is shown or row in best.values()]


async def _asked_mixture(request: PageRequest, cage: Cage) -> Mixture | None:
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


async def _build(request: PageRequest, cage: Cage) -> Preview:
    mixture = await _asked_mixture(request, cage)
    if mixture is None:
        await request.require("motifs")
    key = cage.map, mixture  # equal cages may differ in the SMILES of their bases
    return await MOLECULES.run(request, preview, cage, mixture, key=key)
