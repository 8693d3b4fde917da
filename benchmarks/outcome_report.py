"""Score predictions against published outcomes, and write the tables of docs/outcomes.md."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise

from cage_catalog.scoring.chances import chances
from cage_catalog.scoring.cost import Formula, Weights, cost
from cage_catalog.scoring.verdict import CLEAR
from outcome_weights import FAMILIES, FLOOR, UNBUILT_STRAIN, Case

#: The bands of the winner's chance in the calibration plot.
BANDS = (0, 0.5, 0.7, CLEAR, 0.95, 1.01)


@dataclass(frozen=True)
class Result:
    """What some weights make of one mixture."""

    case: Case
    weights: Weights
    #: The chance of each formula, the likeliest first.
    chances: dict[Formula, float]

    @property
    def first(self) -> Formula:
        """Return the formula that is ranked first, or nothing if no cage fits."""
        return next(iter(self.chances), ())

    @property
    def is_right(self) -> bool:
        """Tell whether the first formula formed."""
        return self.first in self.case.formed

    @property
    def confidence(self) -> float:
        """Return the chance of the first formula."""
        return self.chances.get(self.first, 0.0)

    @property
    def right_chance(self) -> float:
        """Return the chance that was given to what formed."""
        return min(sum(self.chances.get(formula, 0.0) for formula in self.case.formed), 1.0)

    def strain(self, formula: Formula) -> float:
        """Return the strain of a formula's best cage, which is infinite if it has none."""
        own = [cage for cage in self.case.cages if cage.formula == formula]
        return min(own, key=lambda cage: cost(cage, self.weights)).strain if own else math.inf


def result_of(case: Case, weights: Weights) -> Result:
    """Rank a mixture's formulas as `predict` would with these weights."""
    found = chances(case.cages, weights, case.amounts).formulas
    return Result(case, weights, dict(sorted(found.items(), key=lambda item: -item[1])))


def total(results: Iterable[Result], value: Callable[[Result], float] = lambda _: 1) -> float:
    """Add up a value over mixtures, so that each series counts once."""
    return sum(result.case.weight * value(result) for result in results)


def mean_log_chance(results: list[Result]) -> float:
    """Return the mean log of the chance of what formed. None counts as less than `FLOOR`."""
    return total(results, lambda r: math.log(max(r.right_chance, FLOOR))) / total(results)


def guessed(results: list[Result]) -> float:
    """Count the series that formed the commonest formula of their family and numbers of ports."""
    formulas: dict[object, Counter[Formula]] = {}
    for case in (result.case for result in results if result.case.cages):
        counts = formulas.setdefault((case.family, *sorted(case.ports)), Counter())
        for formula in {tuple(sorted(zip(case.ports, each, strict=True))) for each in case.formed}:
            counts[formula] += case.weight
    return sum(max(counts.values()) for counts in formulas.values())


def score_table(results: list[Result]) -> str:
    """Write the score of each family, of all mixtures of two blocks, and of the others."""
    pairs = [result for result in results if len(result.case.ports) == 2]
    names = dict.fromkeys([*FAMILIES, *(result.case.family for result in pairs)])
    groups = {name: [result for result in pairs if result.case.family == name] for name in names}
    groups["**all of two blocks**"] = pairs
    groups["three blocks"] = [result for result in results if len(result.case.ports) > 2]
    rows = []
    for name, own in groups.items():
        sure = [result for result in own if result.confidence >= CLEAR]
        right, sure_right = (total(each, lambda result: result.is_right) for each in (own, sure))
        counts = [
            f"{round(x, 1):g}" for x in (total(own), right, guessed(own), total(sure), sure_right)
        ]
        rows += [[name, *counts, f"{mean_log_chance(own):.2f}".replace("-", "−")]] if own else []
    header = (
        "family",
        "series",
        "right",
        "guessing",
        f"given {CLEAR:.0%} or more",
        "of those, right",
    )
    return _table([*header, "mean log chance"], rows)


def miss_tables(results: list[Result]) -> str:
    """Write a table of the mixtures that were missed, for each kind of miss."""

    def written(result: Result, formula: Formula) -> str:
        strain = result.strain(formula)
        return "+".join(map(str, formula)) + (f" ({strain:.0f}°)" if strain < math.inf else "")

    sections = []
    for kind, group in groupby(sorted((r for r in results if not r.is_right), key=_kind), _kind):
        misses = list(group)
        rows = [
            [
                miss.case.id,
                " or ".join(written(miss, formula) for formula in miss.case.formed),
                f"{miss.right_chance:.2f}",
                written(miss, miss.first),
                f"{miss.confidence:.2f}",
            ]
            for miss in misses
        ]
        table = _table(["mixture", "formed", "its chance", "ranked first", "its chance"], rows)
        sections.append(f"### {kind}: {round(total(misses), 1):g} series\n\n{table}")
    return "\n\n".join(sections)


def weights_table(families: dict[str, dict]) -> str:
    """Write the content of weights.json as a table."""
    terms = list(dict.fromkeys(name for row in families.values() for name in row["weights"]))
    rows = [
        [name, *(str(row["weights"].get(term, "")) for term in terms), f"{row['most_strain']:g}°"]
        for name, row in families.items()
    ]
    return _table(["family", *(f"`{term}`" for term in terms), "nothing closes above"], rows)


def calibration_plot(results: list[Result]) -> str:
    """Draw, as SVG, how often the first formula was right against the chance that it was given."""

    def x(chance: float) -> float:
        return round(70 + 320 * chance, 1)

    def y(share: float) -> float:
        return round(350 - 320 * share, 1)

    marks = []
    for tick in (0, 0.25, 0.5, 0.75, 1):
        marks += [
            f'<path d="M{x(0)} {y(tick)}H{x(1)}M{x(tick)} {y(0)}V{y(1)}" stroke="#e2e2e2"/>',
            f'<text x="{x(tick)}" y="{y(0) + 20}">{tick:.0%}</text>',
            f'<text x="{x(0) - 8}" y="{y(tick) + 4}" text-anchor="end">{tick:.0%}</text>',
        ]
    marks.append(f'<path d="M{x(0)} {y(0)}L{x(1)} {y(1)}" stroke="#777" stroke-dasharray="5 4"/>')
    for low, high in pairwise(BANDS):
        own = [r for r in results if r.case.cages and low <= r.confidence < high]
        if series := total(own):
            given, right = total(own, lambda r: r.confidence), total(own, lambda r: r.is_right)
            across, up, (least, most) = x(given / series), y(right / series), _wilson(right, series)
            marks += [
                f'<path d="M{across} {y(least)}V{y(most)}" stroke="#1f63a8" stroke-width="2"/>',
                f'<circle cx="{across}" cy="{up}" r="5" fill="#1f63a8"/>',
                f'<text x="{across}" y="{y(least) + 15}">{series:.0f}</text>',
            ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 420 400" width="420" '
        'font-family="sans-serif" font-size="13" text-anchor="middle" fill="#222">'
        f'<rect width="420" height="400" fill="white"/>{"".join(marks)}'
        f'<text x="{x(0.5)}" y="392">chance given to the first formula</text>'
        f'<text transform="translate(16 {y(0.5)}) rotate(-90)">how often it formed</text></svg>\n'
    )


def _wilson(right: float, count: float) -> tuple[float, float]:
    """Return Wilson's 95% interval for a share."""
    z = 1.96
    spread = z * math.sqrt(max(right * (count - right), 0) / count + z**2 / 4)
    return tuple((right + z**2 / 2 + sign * spread) / (count + z**2) for sign in (-1, 1))


def _kind(miss: Result) -> str:
    """Sort a miss by what the measurements show."""
    if not miss.case.cages:
        return "The blocks give no cage"
    if min(map(miss.strain, miss.case.formed)) > UNBUILT_STRAIN:
        return f"What formed has no fit within {UNBUILT_STRAIN}°"
    if 0 in miss.first:
        return "The winner leaves a block out"
    is_smaller = sum(miss.first) < min(map(sum, miss.case.formed))
    return "A smaller cage wins" if is_smaller else "A larger cage wins"


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
