"""Formulas, masses, and the ions and isotope patterns of mass spectra."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from cage_catalog.atoms.atoms import Floats
from cage_catalog.atoms.elements import ATOMIC_NUMBERS, PERIODIC_TABLE
from cage_catalog.errors import InputError
from cage_catalog.text.messages import quoted

#: The number of atoms of each element, by its symbol.
Composition = Mapping[str, int]

ELECTRON_MASS = 0.000548579909
#: What a neutral cage picks up in an electrospray. Each has a charge of 1+.
ADDUCTS = ("H", "Na", "K", "NH4")

_ELEMENT = re.compile(r"([A-Z][a-z]?)([1-9]\d{0,5})?")
#: A peak below this share of the strongest is dropped while a pattern is worked out.
_NEGLIGIBLE = 1e-9


class Peak(NamedTuple):
    """One line of an isotope pattern. The strongest has a `height` of 1."""

    mz: float
    height: float


@dataclass(frozen=True)
class Ion:
    """A charged species, such as `[M+2H]2+`, with all of its atoms as `composition`."""

    name: str
    composition: Composition
    charge: int

    @property
    def mz(self) -> float:
        """Return m/z of the monoisotopic peak."""
        return self._mz(monoisotopic_mass(self.composition))

    @property
    def spacing(self) -> float:
        """Return the step in m/z between neighbouring isotopic peaks."""
        carbon = PERIODIC_TABLE.GetMassForIsotope(6, 13) - 12
        return float(carbon / abs(self.charge))

    @cached_property
    def pattern(self) -> list[Peak]:
        """Return a peak for each mass number, down to 0.1% of the strongest, in order of m/z.

        Each lies at the mean mass of its isotopologues, which few spectrometers resolve.
        """
        total = _Spread(np.ones(1), np.zeros(1))
        for symbol, count in self.composition.items():
            total = total.times(_spread(symbol, count))
        heights = total.chances / total.chances.max()
        return [
            Peak(self._mz(float(moment / chance)), float(height))
            for chance, moment, height in zip(*total, heights, strict=True)
            if height >= 0.001
        ]

    def _mz(self, mass: float) -> float:
        return (mass - self.charge * ELECTRON_MASS) / abs(self.charge)


def hill_formula(composition: Composition) -> str:
    """Write a formula with C and H first if it has carbon, and the rest alphabetically."""
    first = ("C", "H") if composition.get("C") else ()
    symbols = sorted(composition, key=lambda symbol: (symbol not in first, symbol))
    return "".join(
        f"{s}{composition[s] if composition[s] > 1 else ''}" for s in symbols if composition[s]
    )


def parse_formula(text: str) -> Counter[str]:
    """Read a formula without brackets or a charge, such as `CF3SO3`."""
    parts = _ELEMENT.findall(text)
    if not parts or _ELEMENT.sub("", text) or any(s not in ATOMIC_NUMBERS for s, _ in parts):
        raise InputError(f"{quoted(text)} is not a formula, such as BF4 or CF3SO3")
    return sum((Counter({symbol: int(count or 1)}) for symbol, count in parts), Counter())


def monoisotopic_mass(composition: Composition) -> float:
    """Add up the masses of each element's commonest isotope."""
    mass_of = PERIODIC_TABLE.GetMostCommonIsotopeMass
    return float(sum(count * mass_of(symbol) for symbol, count in composition.items()))


def expected_ions(
    composition: Composition,
    charge: int,
    counter_ion: tuple[str, int] | None = None,
    most_adducts: int = 4,
) -> Iterator[Ion]:
    """List the ions that an electrospray makes of a cage with this formula and charge.

    A neutral cage takes one to `most_adducts` of one of the `ADDUCTS`. A charged cage keeps any
    number of its counter-ions that leaves it charged. `counter_ion` is their formula and charge,
    such as `("BF4", -1)`. Without it a cation is bare, and an anion takes the `ADDUCTS`.
    """
    if charge:
        yield _ion(composition, charge, "", 0, 0)
    if counter_ion and counter_ion[1] * charge < 0:
        partners = [counter_ion]
    else:
        partners = [(formula, 1) for formula in ADDUCTS if charge <= 0]
    for formula, each in partners:
        most = (abs(charge) - 1) // abs(each) if charge else most_adducts
        yield from (_ion(composition, charge, formula, each, n) for n in range(1, most + 1))


def _ion(composition: Composition, charge: int, formula: str, each: int, count: int) -> Ion:
    """Make the ion of a cage with `count` partners, which have this formula and `each` charge."""
    total, charge = Counter(composition), charge + count * each
    for symbol, number in parse_formula(formula).items() if count else ():
        total[symbol] += number * count
    added = f"+{count if count > 1 else ''}{formula}" if count else ""
    sign = f"{abs(charge) if abs(charge) > 1 else ''}{'+' if charge > 0 else '-'}"
    return Ion(f"[M{added}]{sign}", total, charge)


class _Spread(NamedTuple):
    """For consecutive mass numbers: the chance of each, and that chance times its mean mass."""

    chances: Floats
    moments: Floats

    def times(self, other: "_Spread") -> "_Spread":
        """Return the spread of two sets of atoms together."""
        chances = np.convolve(self.chances, other.chances)
        moments = np.convolve(self.moments, other.chances) + np.convolve(
            self.chances, other.moments
        )
        first, last = np.flatnonzero(chances > _NEGLIGIBLE * chances.max())[[0, -1]]
        return _Spread(chances[first : last + 1], moments[first : last + 1])


@lru_cache(maxsize=4096)
def _spread(symbol: str, count: int) -> _Spread:
    """Return the spread of some atoms of one element, by repeated halving."""
    if count < 2:
        return _one_atom(symbol) if count else _Spread(np.ones(1), np.zeros(1))
    return _spread(symbol, count // 2).times(_spread(symbol, count - count // 2))


@cache
def _one_atom(symbol: str) -> _Spread:
    element, commonest = ATOMIC_NUMBERS[symbol], PERIODIC_TABLE.GetMostCommonIsotope(symbol)
    numbers = range(max(commonest - 14, 1), commonest + 15)
    chances = np.array([PERIODIC_TABLE.GetAbundanceForIsotope(element, n) for n in numbers])
    if not chances.any():  # an element that does not occur in nature
        chances[numbers.index(commonest)] = 1
    chances /= chances.sum()
    masses = np.array([PERIODIC_TABLE.GetMassForIsotope(element, n) for n in numbers])
    return _Spread(chances, chances * masses)
