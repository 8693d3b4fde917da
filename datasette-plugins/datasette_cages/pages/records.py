"""Mixtures and fits as plain values, for the templates and the JSON twins."""

from typing import TYPE_CHECKING, Any

from cage_catalog.drawing import palette
from cage_catalog.model.figures import FIT_COLUMNS
from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.text.mixtures import block_order
from datasette_cages.reading.cards import Card
from datasette_cages.reading.predictions import FitCard
from datasette_cages.web.links import Links

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest


def mixture_record(links: Links, mixture: Mixture) -> dict[str, Any]:
    """Return what a mixture is made of, and which cages were tried."""
    return {
        **{
            key: getattr(mixture, key) for key in ("id", "name", "scan", "angle", "credit", "state")
        },
        "base": mixture.base.name,
        "covered": mixture.covered,
        "blocks": blocks_of(links, mixture),
        "url": links.mixture(mixture.name),
    }


def blocks_of(links: Links, mixture: Mixture) -> list[dict[str, Any]]:
    """Return what a mixture assumes of each motif, in the user's order."""
    colours = palette.motif_colours(mixture.base)
    order = block_order(mixture)
    pairs = zip(mixture.base.motifs, forms_of(mixture), strict=True)
    return [
        {
            "name": motif.name,
            "ports": list(motif.labelled_ports),
            "smiles": motif.smiles,
            "assumed": list(mixture.notes[motif.name]),
            "forms": [{"angle": form.angle, "span": form.span} for form in forms],
            "colour": colours[motif.name],
            "picture": links.block(mixture.name, motif.name),
        }
        for motif, forms in sorted(pairs, key=lambda pair: order.index(pair[0]))
    ]


def cage_summary(links: Links, card: Card) -> dict[str, Any]:
    """Return the few values that identify a cage in a list."""
    cage = card.cage
    return {
        **{key: getattr(cage, key) for key in ("id", "signature", "size", "point_group")},
        "formula": dict(cage.formula),
        "names": card.shown_names,
        "url": links.cage(cage.base.name, cage.signature),
    }


def fit_record(links: Links, card: FitCard, guest: "Guest | None" = None) -> dict[str, Any]:
    """Return a shortlisted cage with the keys that `cages predict --json` has."""
    figures = {key: getattr(card.fit, key) for key in FIT_COLUMNS}
    cage, mixture = card.cage, card.fit.mixture
    addresses = {"page": links.fit(cage, mixture), "model": links.model(cage, mixture)}
    record = card.fit.molecule
    molecule = {"molecule": record and vars(record)}
    if guest:
        molecule["guest"] = record and guest.in_pores(record.volume, record.window)
    return cage_summary(links, card) | figures | molecule | addresses
