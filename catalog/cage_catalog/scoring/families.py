"""Put a mixture in a family by its chemistry, and read the weights that were fitted to each."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.scoring.amounts import rival_blocks
from cage_catalog.scoring.cost import Weights
from cage_catalog.text.mixtures import metal_atoms

#: Written by `benchmarks/outcomes.py --refit`.
WEIGHTS_FILE = Path(__file__).with_name("weights.json")

ANGLES = "blocks given by angles"
COVALENT = "covalent cages"
PADDLEWHEELS = "paddlewheels"
CAPPED = "capped metals"
CHELATES = "metals with chelates"
SINGLE_DONORS = "metals with single donors"
MIXED_LIGANDS = "metals with several ligands"

_BARE_ION = re.compile(r"\[[^][]+\]")
_BRACKETED_ELEMENT = re.compile(r"\[[0-9]*([A-Z][a-z]?)")
_NOT_METALS = {"H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "As", "Se", "Br", "I"}


@dataclass(frozen=True)
class Family:
    """The mixtures that share one set of weights.

    Attributes:
        name: What they have in common, such as `"capped metals"`.
        weights: The weight of each term of the cost.
        series: How many series of published mixtures of the family the weights were fitted to.
        traits: Every trait that any of those mixtures has.
        most_strain: The strain in degrees past which nothing is said to close.
    """

    name: str
    weights: Weights
    series: int
    traits: frozenset[str]
    most_strain: float


def family_of(mixture: Mixture) -> Family:
    """Return a mixture's family, with its weights."""
    return _families()[family_name(mixture)]


def family_name(mixture: Mixture) -> str:
    """Name the first family whose rule a mixture meets."""
    blocks = list(zip(mixture.base.motifs, forms_of(mixture), strict=True))
    if not all(forms[0].atoms for _, forms in blocks):
        return ANGLES
    metals = [(motif, forms[0]) for motif, forms in blocks if metal_atoms(motif)]
    if not metals:
        return COVALENT
    if any(metal_atoms(motif) > 1 for motif, _ in metals):
        return PADDLEWHEELS
    if not all(_BARE_ION.fullmatch(motif.smiles or "") for motif, _ in metals):
        return CAPPED
    # A bare ion's site lists the ion, and then a place for each donor that the port takes.
    has_chelate = any(len(site) > 2 for _, form in metals for site in form.sites)
    if has_chelate:
        return CHELATES
    return MIXED_LIGANDS if rival_blocks(mixture.base) else SINGLE_DONORS


def traits_of(mixture: Mixture) -> list[str]:
    """Describe a mixture by its reacting groups, its metals and its numbers of ports."""
    motifs = mixture.base.motifs
    kinds = {g.partition(":")[0] for m in motifs if not metal_atoms(m) for g in m.groups}
    ions = " ".join(motif.smiles or "" for motif in motifs if metal_atoms(motif))
    ports = " + ".join(map(str, sorted((motif.degree for motif in motifs), reverse=True)))
    return [
        *(f"{kind.replace('_', ' ')} groups" for kind in sorted(kinds)),
        *sorted(set(_BRACKETED_ELEMENT.findall(ions)) - _NOT_METALS),
        f"blocks of {ports} ports",
    ]


@cache
def weights_digest() -> str:
    """Return a digest of the weights, by which chances that were stored under others are known."""
    return hashlib.sha256(WEIGHTS_FILE.read_text("utf-8").encode()).hexdigest()[:16]


@cache
def _families() -> dict[str, Family]:
    rows = json.loads(WEIGHTS_FILE.read_text("utf-8"))["families"]
    return {
        name: Family(name, **row | {"traits": frozenset(row["traits"])})
        for name, row in rows.items()
    }
