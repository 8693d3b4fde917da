"""`match`: assign measured peaks to the ions of a mixture's cages."""

import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

from cage_catalog.atoms.counter_ions import read_counter_ion
from cage_catalog.atoms.ions import Ion, expected_ions
from cage_catalog.chemistry.composition import cage_composition
from cage_catalog.errors import InputError
from cage_catalog.model.mixture import Mixture
from cage_catalog.parsing.options import Sizes, read_real, read_sizes
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.mixtures import find_mixture, warn_unfinished
from cage_catalog.text.messages import quoted, warn
from cage_catalog.text.mixtures import mixture_formula
from cage_ingest.problem.formulas import Formula, formulas, named, port_count
from cage_ingest.spectra.peaks import PeakSource, read_peaks

_DEFAULT_SIZES = range(2, 101)
_MOST_FORMULAS = 5000
_MOST_PPM = 10_000
#: An isotopic peak is matched if it has at least this share of the strongest one's height.
_STRONG = 0.25
#: Without peaks, the ions are listed of each formula that has at least this chance.
_WORTH_A_LOOK = 0.01


@dataclass(frozen=True)
class Assignment:
    """An ion that fits a peak, or one to look for.

    Attributes:
        mz: The m/z that was given, such as `1117.703`. Without peaks, it is `monoisotopic`.
        formula: The number of each block, such as `{"A": 4, "B": 6}`.
        ion: The ion, with M for the cage, such as `"[M+H]+"`.
        charge: Its charge, such as `1`.
        chance: The chance of the formula, or None if no cage of it was fitted.
        error_ppm: The measured less the calculated m/z, in ppm. Without peaks it is None.
        isotope: The peak that fits: `0` for the monoisotopic one, `1` for the next, and so on.
        spacing: The step in m/z between the ion's isotopic peaks, which shows its charge.
        monoisotopic: The calculated m/z with the commonest isotope of each element.
        strongest: The calculated m/z of the highest isotopic peak.
        label: The formula as it is printed, such as `"A₄B₆"`.

    Example:
        >>> from cage_ingest import match, predict
        >>> _ = predict("cages.db", "O=Cc1cc(C=O)cc(C=O)c1", "NCCN", sizes="5-10", name="CC1")
        >>> first = match("cages.db", "CC1")[0]
        >>> first.label, first.ion, first.mz
        ('A₄B₆', '[M+H]+', 793.4198)
    """

    mz: float
    formula: dict[str, int]
    ion: str
    charge: int
    chance: float | None
    error_ppm: float | None
    isotope: int
    spacing: float
    monoisotopic: float
    strongest: float
    label: str


def match(
    path: str | os.PathLike[str],
    mixture: str | int,
    *peaks: PeakSource | Sequence[float],
    anion: str | None = None,
    ppm: float | str = 10,
    sizes: Sizes | None = None,
) -> list[Assignment]:
    """List the ions of a mixture's cages that fit the peaks of a mass spectrum.

    Every formula that the blocks can close is tried, whether or not it was fitted. A `CageWarning`
    tells of peaks that nothing fits. The file is only read.

    Args:
        path: The catalogue, such as `"cages.db"`.
        mixture: The name or id of a mixture of molecules, such as `"CC3"`.
        *peaks: Values of m/z, such as `1117.701`, lists of them, or peak lists in CSV, text or
            `.xlsx` files. With none, the result is the ions to look for.
        anion: The counter-ion of a charged cage, as a name, a formula or a SMILES, such as
            `"BF4"`. For a negative cage it may be a cation, such as `"NEt4"`.
        ppm: The greatest error in m/z, in parts per million, such as `5`.
        sizes: The numbers of blocks to try, such as `"3-144"`. By default, up to 100 and whatever
            else was fitted.

    Returns:
        For each peak in turn, all the ions that fit it, the likeliest first.

    Raises:
        InputError: A peak or an option cannot be read, or the blocks are not molecules.
        CatalogueError: The catalogue lacks the mixture.

    Example:
        >>> from cage_ingest import match, predict
        >>> _ = predict("cages.db", "O=Cc1cc(C=O)cc(C=O)c1", "NCCN", sizes="5-10", name="CC1")
        >>> [(each.label, each.ion, each.spacing) for each in match("cages.db", "CC1", 397.214)[:2]]
        [('A₄B₆', '[M+2H]2+', 0.5017), ('A₂B₃', '[M+H]+', 1.0034)]
    """
    tolerance, chosen = read_real(ppm, "--ppm"), None if sizes is None else read_sizes(sizes)
    if not 0 < tolerance <= _MOST_PPM:
        raise InputError(f"--ppm must be above 0 and at most {_MOST_PPM:,}, not {tolerance:g}")
    with explained(path), closing(open_readonly(path)) as connection:
        stored = find_mixture(connection, mixture)
        warn_unfinished(connection, path, {stored.name})
        chances = read_ranking(connection, stored).chances.formulas
    if missing := [motif.name for motif in stored.base.motifs if not motif.smiles]:
        raise InputError(
            f"mixture {stored.name} has no SMILES for {', '.join(missing)}, so it has no masses"
        )
    if any(re.search(r"\[\d", motif.smiles or "") for motif in stored.base.motifs):
        warn("", "a block has isotope labels, but these masses are those of natural abundance")
    measured = read_peaks(peaks)
    if measured or chosen or not chances:
        tried = {*_closing_formulas(stored, chosen or _DEFAULT_SIZES), *([] if chosen else chances)}
    else:
        tried = {formula for formula, chance in chances.items() if chance >= _WORTH_A_LOOK}
    likeliest = sorted(tried, key=lambda each: (-chances.get(each, -1), sum(each), each))
    ions = _ions(stored, likeliest, anion, mixed=bool(measured))
    if not measured:
        return [_assignment(stored, each, chances.get(each), ion) for each, ion in ions]
    found: dict[float, list[Assignment]] = {mz: [] for mz in measured}
    ascending = sorted(measured)
    for formula, ion in ions:
        for mz, calculated in _fitting_peaks(ion, ascending, tolerance / 1e6).items():
            found[mz].append(
                _assignment(stored, formula, chances.get(formula), ion, mz, calculated)
            )
    if unknown := [str(mz) for mz, fitting in found.items() if not fitting]:
        listed = ", ".join(unknown[:8]) + f" or {len(unknown) - 8:,} more peaks" * (
            len(unknown) > 8
        )
        warn("", f"no ion is within {tolerance:g} ppm of {listed}")
    return [each for fitting in found.values() for each in fitting]


def _closing_formulas(mixture: Mixture, sizes: Sequence[int]) -> list[Formula]:
    """List the formulas in which every port has a partner, and the bonds can make a ring."""
    base, found = mixture.base, list[Formula]()
    for size in sizes:
        closing = (each for each in formulas(base, size) if port_count(base, each) >= 2 * size)
        found += islice(closing, _MOST_FORMULAS + 1)
        if len(found) > _MOST_FORMULAS:
            warn("", f"the formulas are too many to try past size {size - 1}: choose with --size")
            break
    return found


def _ions(
    mixture: Mixture, tried: Sequence[Formula], anion: str | None, *, mixed: bool
) -> Iterator[tuple[Formula, Ion]]:
    """Yield the ions of each formula, those with fewest kinds of partner and least charge first."""
    motifs = mixture.base.motifs
    cages = [cage_composition(motifs, formula) for formula in tried]
    usual = next((charge for _, charge in cages if charge), 0)
    partner = None if anion is None else read_counter_ion(anion, usual)
    if partner and partner.charge * usual >= 0:
        kind = "neutral" if not usual else "positive" if usual > 0 else "negative"
        warn("", f"the cages are {kind}, so the counter-ion {quoted(anion or '')} is left out")
    elif not partner and usual > 0:
        warn("", "the cages are positive and are taken as bare: name their anion with --anion")
    for formula, (composition, charge) in zip(tried, cages, strict=True):
        ions = expected_ions(composition, charge, partner, mixed=mixed)
        for ion in sorted(ions, key=lambda ion: (len(ion.partners) > 1, abs(ion.charge))):
            yield formula, ion


def _fitting_peaks(ion: Ion, ascending: list[float], tolerance: float) -> dict[float, float]:
    """Map each measured peak that an ion fits to the nearest of its calculated peaks."""

    def near(low: float, high: float) -> list[float]:
        start = bisect_left(ascending, low * (1 - tolerance))
        return ascending[start : bisect_right(ascending, high * (1 + tolerance))]

    calculated = [ion.mz]
    if near(*ion.extent):
        calculated += [peak.mz for peak in ion.pattern if peak.height >= _STRONG]
    return {
        mz: min(calculated, key=lambda other: abs(other - mz))
        for peak in calculated
        for mz in near(peak, peak)
    }


def _assignment(
    mixture: Mixture,
    formula: Formula,
    chance: float | None,
    ion: Ion,
    mz: float | None = None,
    calculated: float = 0,
) -> Assignment:
    counts = named(mixture.base, formula)
    return Assignment(
        mz=mz or round(ion.mz, 4),
        formula=counts,
        ion=ion.name,
        charge=ion.charge,
        chance=chance,
        error_ppm=round((mz / calculated - 1) * 1e6, 2) + 0.0 if mz else None,
        isotope=round((calculated - ion.mz) / ion.spacing) if mz else 0,
        spacing=round(ion.spacing, 4),
        monoisotopic=round(ion.mz, 4),
        strongest=round(ion.strongest, 4),
        label=mixture_formula(mixture, counts),
    )
