"""A cage made of atoms: built from a mixture's or a base's blocks, or observed in a crystal."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from datasette import Response

from cage_catalog.atoms.record import Molecule, MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.errors import InputError
from cage_catalog.exports.files import file_name
from cage_catalog.exports.formats import FORMATS
from cage_catalog.model.mixture import Mixture
from cage_catalog.molecules.files import molecule_file
from cage_catalog.store.mixtures import find_mixture
from cage_catalog.store.molecules import Observation, observations, read_molecule
from datasette_cages.pages import fits
from datasette_cages.pages.measures import measures_of
from datasette_cages.pictures import models
from datasette_cages.pictures.workers import MODELS, MOLECULES, SMALL
from datasette_cages.reading.lookup import cage_in_path
from datasette_cages.reading.predictions import unfinished_notices
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest, safe_name

#: The blocks of a mixture or a base. One that is not a molecule is None.
Smiles = Collection[str | None]

MEDIA_TYPES = {
    "mol": "chemical/x-mdl-molfile",
    "sdf": "chemical/x-mdl-sdfile",
    "xyz": "chemical/x-xyz",
    "pdb": "chemical/x-pdb",
}


async def atoms(request: PageRequest) -> Response:
    """Send the 3D model of a molecule with its record, which is also given as markup."""
    molecule, _ = await _asked_molecule(request, await cage_in_path(request))
    assert molecule.record
    measures = await measures_of(request, molecule.record)
    model = await MODELS.run(request, models.atom_model, molecule)
    html = await request.html("_record", measures)
    record = molecule.record
    formula = record.formula + {0: "", 1: "+", -1: "-"}.get(record.charge, f"{record.charge:+}")
    about = {"formula": formula, "warnings": record.warnings, "molecule": vars(record)}
    return request.json(model | about | {"html": html})


async def download(request: PageRequest) -> Response:
    """Send the file that `cages build` writes."""
    cage, kind = await cage_in_path(request), request.part("kind")
    molecule, source = await _asked_molecule(request, cage)
    text = await MODELS.run(request, _file_text, molecule, cage, kind, cage.id)
    name = file_name(cage, replace(FORMATS["xyz"], extension=f"-{source}.{kind}"))
    return request.file(text, MEDIA_TYPES[kind], name)


async def molecule_json(request: PageRequest, cage: Cage) -> dict[str, Any]:
    """Return a cage's fits, molecule and observations, for the JSON twin of its page."""
    context = await molecule_context(request, cage)
    predicted = context["predicted"]
    measures = predicted.get("measures") or {}
    record = measures.get("record")
    return {
        "fits": [fits.fit_values(row) for row in context["all_fits"]],
        "molecule": (vars(record) if record else {}) | predicted.get("files", {}),
        **{key: measures.get(key) for key in ("ions", "guest")},
        "observations": [
            {
                **{key: getattr(seen, key) for key in ("id", "file", "blocks")},
                "molecule": vars(seen.molecule.record) | _files(request, cage, observation=seen.id),
            }
            for seen in context["observations"]
        ],
    }


async def molecule_context(request: PageRequest, cage: Cage) -> dict[str, Any]:
    """Return a cage's fits and observations, and the one of each kind that its page shows."""
    rows, asked = await fits.fit_rows(request, cage), await fits.asked_mixture(request, cage)
    observed = await request.read(observations, cage) if await request.may_view("molecules") else []
    own_smiles = await request.may_view("motifs") and _has_smiles(cage)
    chosen = await _asked_observation(request, cage)
    own = {motif.smiles for motif in cage.base.motifs}
    same = await _block_matcher(request, observed, [own, *(row["smiles"] or () for row in rows)])
    if asked:
        shown: fits.FitRow | None = next(row for row in rows if row["mixture_id"] == asked.id)
    else:  # a crystal is best seen beside the prediction for its own blocks
        usable = [r for r in rows if r["strain"] is not None or (r["smiles"] and not r["tried"])]
        crystals = [chosen] if chosen else observed
        matched = [row for row in usable if any(same(each, row["smiles"]) for each in crystals)]
        shown = next(iter(matched or ([] if own_smiles else usable)), None)
    alike = [each for each in observed if same(each, shown["smiles"] if shown else own)]
    crystal = chosen or next(reversed(alike or observed), None)
    made_from = await request.read(find_mixture, shown["mixture_id"]) if shown else None
    predicted, in_crystal = {}, {}
    if shown["smiles"] if shown else own_smiles:
        record, name = (shown["molecule"], shown["mixture"]) if shown else (None, None)
        predicted = await _view(request, cage, record, mixture=name)
    if crystal:
        in_crystal = await _view(request, cage, crystal.molecule.record, observation=crystal.id)
        in_crystal |= {"observation": crystal, "has_same_blocks": crystal in alike}
    return {
        "all_fits": [row for row in rows if row["strain"] is not None],
        "fit_rows": fits.rows_to_list(rows, shown),
        "shown": shown,
        "made_from": made_from,
        "unfinished": unfinished_notices(request, [made_from]),
        "asked_mixture": asked and asked.name,
        "own_smiles": own_smiles,
        "predicted": predicted,
        "crystal": in_crystal,
        "observations": observed,
    }


async def _block_matcher(
    request: PageRequest, observed: list[Observation], mixtures: list[Smiles]
) -> Callable[[Observation, Smiles | None], bool]:
    """Return a test of whether an observation is made of some blocks, however they are spelt."""
    every = frozenset().union(*mixtures, *(each.blocks.values() for each in observed))
    keys = await SMALL.run(request, _skeletons, every) if observed else {}
    return lambda each, smiles: (
        {*map(keys.get, each.blocks.values())} <= {*map(keys.get, smiles or ())}
    )


def _skeletons(smiles: Smiles) -> dict[str | None, int]:
    from cage_catalog.identify.structures.stored import skeletons_of  # slow to import

    return {block: skeletons_of([block]).pop() for block in smiles}


async def _view(
    request: PageRequest, cage: Cage, record: MoleculeRecord | None, **source: object
) -> dict[str, Any]:
    """Return what the page shows of a molecule. If it has no record yet, its atoms bring one."""
    typed = {name: request.args.get(name) or None for name in ("guest", "anion")}
    return {
        "model": request.links.of_cage(cage, "/atoms.json", **source, **typed),
        "files": _files(request, cage, **source),
        "measures": record and await measures_of(request, record),
    }


def _files(request: PageRequest, cage: Cage, **source: object) -> dict[str, str]:
    return {k: request.links.of_cage(cage, f"/molecule.{k}", **source) for k in MEDIA_TYPES}


def _has_smiles(cage: Cage) -> bool:
    return all(motif.smiles for motif in cage.base.motifs if cage.formula.get(motif.name))


async def _asked_observation(request: PageRequest, cage: Cage) -> Observation | None:
    """Return the observation that `?observation=` names, if it names one."""
    if not (typed := request.args.get("observation")):
        return None
    await request.require("molecules")
    for each in await request.read(observations, cage):
        if str(each.id) == typed:
            return each
    raise NotFoundError("No such observation", f"This cage has no observation {typed[:20]}.")


async def _asked_molecule(request: PageRequest, cage: Cage) -> tuple[Molecule, str]:
    """Read or build the molecule that the address names. Return it with a name for its file."""
    if observation := await _asked_observation(request, cage):
        return observation.molecule, f"observed-{safe_name(observation.file)}-{observation.id}"
    mixture = await fits.asked_mixture(request, cage)
    if mixture is None:
        await request.require("motifs")
    molecule = await request.read(read_molecule, mixture, cage) if mixture else None
    if not (molecule and molecule.record):
        key = cage.map, mixture  # equal cages may differ in the SMILES of their bases
        molecule = await MOLECULES.run(request, models.built_molecule, cage, mixture, key=key)
    if molecule.problem:
        raise InputError(molecule.problem)
    return molecule, f"molecule{_name_part(mixture)}"


def _file_text(molecule: Molecule, cage: Cage, kind: str, cage_id: int) -> str:
    return molecule_file(molecule, cage, f".{kind}", {"id": cage_id})


def _name_part(mixture: Mixture | None) -> str:
    """Name a mixture within a file's name. If its name must change, its id tells it from others."""
    if mixture is None:
        return ""
    safe = safe_name(mixture.name)
    part = f"-{safe}" if safe == mixture.name else f"-{safe}-{mixture.id}"
    return part if mixture.state == "finished" else f"{part}-unfinished"
