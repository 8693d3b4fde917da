"""What a molecule's record implies: its ions in a mass spectrum, and how a guest would fit."""

from typing import TYPE_CHECKING, Any

from cage_catalog.atoms.record import MoleculeRecord
from datasette_cages.pictures.workers import SMALL
from datasette_cages.web.request import PageRequest

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest


async def asked_guest(
    request: PageRequest, problems: list[str], default: str | None = None
) -> "Guest | None":
    """Measure the guest that `?guest=` gives. If it cannot be read, add why to `problems`."""
    if smiles := (request.args.get("guest", default) or "").strip():
        with request.noting(problems):
            return await SMALL.run(request, _read_guest, smiles)
    return None


async def measures_of(request: PageRequest, record: MoleculeRecord) -> dict[str, Any]:
    """Return a `record` with its `ions`, the fit of the `guest`, and `problems` with either."""
    problems: list[str] = []
    guest = await asked_guest(request, problems)
    anion = request.args.get("anion", "").strip() if record.charge else ""
    ions = []
    with request.noting(problems):
        ions = await SMALL.run(request, _ions, record.formula, record.charge, anion)
    fit = guest and guest.in_pores(record.volume, record.window)
    return {"record": record, "ions": ions, "guest": fit, "problems": problems}


def _read_guest(smiles: str) -> "Guest":
    from cage_catalog.atoms.guests import read_guest  # slow to import

    return read_guest(smiles)


def _ions(formula: str, charge: int, counter_ion: str) -> list[dict[str, Any]]:
    """List the ions that `cages match` would look for, the lowest charges first."""
    from cage_catalog.atoms.counter_ions import read_counter_ion  # slow to import
    from cage_catalog.atoms.ions import expected_ions, parse_formula

    partner = read_counter_ion(counter_ion, charge) if counter_ion else None
    ions = expected_ions(parse_formula(formula), charge, partner)
    return [
        {"ion": ion.name, "charge": ion.charge}
        | {key: round(getattr(ion, key), 4) for key in ("mz", "strongest", "spacing")}
        for ion in sorted(ions, key=lambda ion: (abs(ion.charge), ion.mz))
    ]
