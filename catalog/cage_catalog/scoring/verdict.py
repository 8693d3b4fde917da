"""Sum up a ranking in plain words, and say how far to trust it."""

from collections.abc import Iterator
from typing import NamedTuple

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.chances import Chances, Outcome
from cage_catalog.scoring.families import ANGLES, family_of, traits_of
from cage_catalog.scoring.ranking import Ranking
from cage_catalog.text.mixtures import mixture_formula, mixture_names

#: An outcome with at least this chance is the one clear product.
CLEAR = 0.85
_MOST_RIVALS = 4


class Verdict(NamedTuple):
    """What a prediction comes to.

    Attributes:
        kind: `"clear"`, `"close call"` or `"nothing closes"`.
        answer: That, in a sentence or two, with whether three or more blocks mix or sort.
        basis: What the chances were fitted to, and how the mixture differs from all of that.
    """

    kind: str
    answer: str
    basis: str

    @property
    def warning(self) -> str | None:
        """Return the answer if it is that nothing closes, and otherwise None."""
        return self.answer if self.kind == "nothing closes" else None


def verdict_of(mixture: Mixture, ranking: Ranking) -> Verdict:
    """Give the verdict on a mixture."""
    limit, basis = family_of(mixture).most_strain, _basis(mixture)
    if not ranking.bests:
        return Verdict(
            "nothing closes", "Nothing closes: each candidate collapses or overlaps.", ""
        )
    least = min(entry.measurement.strain for entry in (*ranking.bests, *ranking.lesser))
    if least > limit:
        answer = (
            f"Nothing closes with little strain: the least is {least:.1f}°, where known cages of "
            f"this kind have under {limit:g}°. Expect a polymer, or a cage that is not a candidate."
        )
        return Verdict("nothing closes", answer, basis)
    found = ranking.chances
    kind = "clear" if found.outcomes[0].chance >= CLEAR else "close call"
    return Verdict(kind, " ".join(_answer(mixture, found)), basis)


def percent(chance: float) -> str:
    """Write a chance as a percentage that never claims certainty."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def _answer(mixture: Mixture, found: Chances) -> Iterator[str]:
    if not found.balanced:
        yield "No set of these cages uses up the mixture, so each competes alone."
    elif found.mixing is not None:
        does, chance = "mix", found.mixing
        if chance < 0.5:
            does, chance = "sort themselves", 1 - chance
        hedge = "" if chance >= CLEAR else "probably "
        yield f"The blocks {hedge}{does}, with a chance of {percent(chance)}."
    first = found.outcomes[0]
    if len(found.formulas) == 1:
        yield f"Only one formula was fitted, so {_written(mixture, first)} has no rival here."
    elif first.chance >= CLEAR:
        noun = "outcome" if first.formulas[1:] else "product"
        yield f"One clear {noun}: {_written(mixture, first)}, at {percent(first.chance)}."
    else:
        rivals, total = [], 0.0
        for outcome in found.outcomes[:_MOST_RIVALS]:
            if total < CLEAR:
                rivals.append(f"{_written(mixture, outcome)} at {percent(outcome.chance)}")
                total += outcome.chance
        *most, last = rivals + ["others"] * (total < CLEAR)
        yield f"A close call between {', '.join(most)} and {last}."


def _written(mixture: Mixture, outcome: Outcome) -> str:
    """Write an outcome as `A₂B₄ (M2L4) + A₄C₈ (M4L'8)`."""
    parts = []
    for counts in outcome.formulas:
        formula = {m.name: count for m, count in zip(mixture.base.motifs, counts, strict=True)}
        names = "".join(f" ({name})" for name in mixture_names(mixture, formula, ()))
        parts.append(mixture_formula(mixture, formula) + names)
    return " + ".join(parts)


def _basis(mixture: Mixture) -> str:
    family = family_of(mixture)
    if family.name == ANGLES:
        return (
            "Blocks given by angles are unlike anything that the weights were fitted to, so these "
            f"chances are rough. They follow the score, scaled to {family.series} series of "
            "molecules on metals."
        )
    basis = f"The chances rest on {family.series} published series of this family, {family.name}."
    if novel := [trait for trait in traits_of(mixture) if trait not in family.traits]:
        basis += (
            f" This mixture is unlike any of them, as none has {' or '.join(novel)}: "
            "take the chances as rough."
        )
    return basis
