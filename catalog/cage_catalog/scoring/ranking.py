"""Put a mixture's fitted cages in order."""

from collections.abc import Sequence
from typing import NamedTuple

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.chances import Chances, chances
from cage_catalog.scoring.cost import Formula, Measurement, cost
from cage_catalog.scoring.families import family_of


class Entry(NamedTuple):
    """A fitted cage, as it is stored."""

    id: int
    signature: str
    mirror_signature: str | None
    score: float
    measurement: Measurement


class Ranking(NamedTuple):
    """A mixture's cages, best first. Of a mirror pair, only the better is listed.

    Attributes:
        bests: The best cage of each formula.
        lesser: The other isomers.
        chances: The chances of the formulas.
    """

    bests: list[Entry]
    lesser: list[Entry]
    chances: Chances

    def by_cage(self) -> dict[int, float]:
        """Return each formula's chance, by the id of its best cage."""
        return {best.id: self.chances.formulas[best.measurement.formula] for best in self.bests}


def rank(mixture: Mixture, entries: Sequence[Entry]) -> Ranking:
    """Rank cages by their chances, or by their scores if the mixture was given a credit."""
    weights, by_score = family_of(mixture).weights, mixture.ranking == "score"
    ordered = sorted(entries, key=lambda e: (e.score, -e.measurement.rotations, e.signature))
    if not by_score:
        ordered.sort(key=lambda entry: cost(entry.measurement, weights))
    bests: dict[Formula, Entry] = {}
    lesser, seen = [], set()
    for entry in ordered:
        is_image = entry.mirror_signature in seen
        seen.add(entry.signature)
        if not is_image and bests.setdefault(entry.measurement.formula, entry) is not entry:
            lesser.append(entry)
    rivals = [entry.measurement for entry in (*bests.values(), *(lesser if by_score else ()))]
    found, firsts = chances(rivals, weights, amounts_of(mixture)), list(bests.values())
    if not by_score:
        firsts.sort(key=lambda best: (-found.formulas[best.measurement.formula], best.score))
    return Ranking(firsts, lesser, found)
