"""Formulas, masses, and the ions and isotope patterns of mass spectra."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from cage_catalog.atoms.atoms import Floats
from cage_catalog.atoms.elements import ATOMIC_NUMBERS, PERIODIC_TABLE
from cage_catalog.errors import InputError
from cage_catalog.text.messages import quoted

#: The number of atoms of each element, by its symbol.
Composition = Mapping[str, int]

ELECTRON_MASS = 0.000548579909
#: A heavy neutral cage may take one charge for so many daltons.
_MASS_PER_CHARGE = 1500
#: The most protons in an ion that has another cation too.
_MOST_PROTONS = 3

_ELEMENT = re.compile(r"([A-Z][a-z]?)([1-9]\d{0,5})?")
#: A peak below this share of the strongest is dropped while a pattern is worked out.
_NEGLIGIBLE = 1e-9


class Peak(NamedTuple):
    """One line of an isotope pattern. The strongest has a `height` of 1."""

    mz: float
    height: float


class Partner(NamedTuple):
    """A small ion that goes with a cage, such as `("CF3SO3", -1, "OTf")`."""

    formula: str
    charge: int
    #: What it is called in the name of an ion, if not by its formula.
    name: str = ""


#: What a neutral cage picks up in an electrospray.
ADDUCTS = tuple(Partner(formula, 1) for formula in ("H", "Na", "K", "NH4"))


@dataclass(frozen=True)
class Ion:
    """A charged species, such as `[M+2H]2+`.

    Attributes:
        cage: The formula of the cage alone.
        partners: Each ion that it holds, with how many.
        charge: The charge of the whole.
    """

    cage: str
    partners: tuple[tuple[Partner, int], ...]
    charge: int

    @property
    def name(self) -> str:
        """Return the ion as a spectrum is labelled, with M for the cage."""
        added = "".join(f"+{_number(n)}{one.name or one.formula}" for one, n in self.partners)
        return f"[M{added}]{_number(abs(self.charge))}{'+' if self.charge > 0 else '-'}"

    @property
    def mz(self) -> float:
        """Return m/z of the monoisotopic peak."""
        return self._mz(
            sum(count * _masses(formula).monoisotopic for formula, count in self._parts)
        )

    @property
    def spacing(self) -> float:
        """Return the step in m/z between neighbouring isotopic peaks."""
        carbon = PERIODIC_TABLE.GetMassForIsotope(6, 13) - 12
        return float(carbon / abs(self.charge))

    @property
    def extent(self) -> tuple[float, float]:
        """Return a range of m/z that holds every strong peak, far more quickly than `pattern`."""
        mean = sum(count * _masses(formula).mean for formula, count in self._parts)
        variance = sum(count * _masses(formula).variance for formula, count in self._parts)
        reach = 3 * variance**0.5 + 2
        return self._mz(mean - reach), self._mz(mean + reach)

    @cached_property
    def pattern(self) -> list[Peak]:
        """Return a peak for each mass number, down to 0.1% of the strongest, in order of m/z.

        Each lies at the mean mass of its isotopologues, which few spectrometers resolve.
        """
        total = reduce(_Spread.times, (_spread(*part) for part in self._parts))
        heights = total.chances / total.chances.max()
        seen = heights >= 0.001
        masses = total.moments[seen] / total.chances[seen]
        return list(map(Peak, map(self._mz, masses.tolist()), heights[seen].tolist()))

    @property
    def strongest(self) -> float:
        """Return m/z of the highest isotopic peak."""
        return max(self.pattern, key=lambda peak: peak.height).mz

    @property
    def _parts(self) -> list[tuple[str, int]]:
        return [(self.cage, 1), *((one.formula, count) for one, count in self.partners)]

    def _mz(self, mass: float) -> float:
        return (mass - self.charge * ELECTRON_MASS) / abs(self.charge)


def hill_formula(composition: Composition) -> str:
    """Write a formula with C and H first if it has carbon, and the rest alphabetically."""
    first = ("C", "H") if composition.get("C") else ()
    symbols = sorted(composition, key=lambda symbol: (symbol not in first, symbol))
    return "".join(s + _number(composition[s]) for s in symbols if composition[s])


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
    counter_ion: Partner | None = None,
    *,
    mixed: bool = False,
) -> Iterator[Ion]:
    """List the ions that an electrospray makes of a cage with this formula and charge.

    A neutral cage takes up to four of one of the `ADDUCTS`, or more if it is heavy. A charged cage
    keeps any number of its counter-ions that leaves it charged. Without those, a cation is bare
    and an anion takes the `ADDUCTS`. With `mixed`, protons may take the place of a few cations.
    """
    cage, proton = hill_formula(composition), ADDUCTS[0]
    if charge:
        yield Ion(cage, (), charge)
    if counter_ion and counter_ion.charge * charge < 0:
        partners: Sequence[Partner] = [counter_ion]
    else:
        partners = ADDUCTS if charge <= 0 else []
    # The most charge that the partners may bring.
    room = abs(charge) - 1 if charge else max(4, int(_masses(cage).mean / _MASS_PER_CHARGE))
    for one in partners:
        for count in range(1, room // abs(one.charge) + 1):
            total = charge + count * one.charge
            yield Ion(cage, ((one, count),), total)
            if mixed and one.charge > 0 and one != proton:
                for protons in range(1, min(_MOST_PROTONS, room - count * one.charge) + 1):
                    yield Ion(cage, ((proton, protons), (one, count)), total + protons)


def _number(count: int) -> str:
    return str(count) if count > 1 else ""


class _Masses(NamedTuple):
    monoisotopic: float
    mean: float
    variance: float


@lru_cache(maxsize=256)
def _masses(formula: str) -> _Masses:
    chances, moments = _spread(formula, 1)
    masses, mean = moments[chances > 0] / chances[chances > 0], float(moments.sum())
    variance = float(chances[chances > 0] @ (masses - mean) ** 2)
    return _Masses(monoisotopic_mass(parse_formula(formula)), mean, variance)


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
def _spread(formula: str, copies: int) -> _Spread:
    """Return the spread of one or more copies of a formula, by repeated halving."""
    if copies > 1:
        return _spread(formula, copies // 2).times(_spread(formula, copies - copies // 2))
    if formula in ATOMIC_NUMBERS:
        return _one_atom(formula)
    return reduce(_Spread.times, (_spread(*atoms) for atoms in parse_formula(formula).items()))


def _one_atom(symbol: str) -> _Spread:
    element, commonest = ATOMIC_NUMBERS[symbol], PERIODIC_TABLE.GetMostCommonIsotope(symbol)
    numbers = range(max(commonest - 14, 1), commonest + 15)
    chances = np.array([PERIODIC_TABLE.GetAbundanceForIsotope(element, n) for n in numbers])
    if not chances.any():  # an element that does not occur in nature
        chances[numbers.index(commonest)] = 1
    chances /= chances.sum()
    masses = np.array([PERIODIC_TABLE.GetMassForIsotope(element, n) for n in numbers])
    return _Spread(chances, chances * masses)
