"""Values as a chemist writes them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from cage_catalog.model.base import Base
from cage_catalog.model.motif import Motif
from cage_catalog.model.stored_values import exact_sparsity

#: The decimal places of an entrance, and of the figures of a fit.
ENTRANCE_PLACES = 3
FIT_PLACES = 2

_SUBSCRIPT = str.maketrans("0123456789hisv", "₀₁₂₃₄₅₆₇₈₉ₕᵢₛᵥ")
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def sparsity_text(sparsity: float | Fraction | None) -> str:
    """Write a sparsity as `2/3`, or as a dash for a cage of one motif."""
    if sparsity is None:
        return "–"
    return str(sparsity if isinstance(sparsity, Fraction) else exact_sparsity(sparsity))


def entrance_text(entrance: float) -> str:
    """Write an entrance as `0.667`, without trailing zeros."""
    return f"{entrance:.{ENTRANCE_PLACES}f}".rstrip("0").rstrip(".")


def fit_figure(value: float | None, places: int = FIT_PLACES) -> Decimal | None:
    """Round a figure of a fit for a table, keeping its trailing zeros. None stays None."""
    return None if value is None else Decimal(f"{value:z.{places}f}")


def faces_text(faces: Mapping[int, int]) -> str:
    """Write faces as `4²6⁴`. An exponent of 1 is kept, as it separates one size from the next."""
    return "".join(f"{size}{str(faces[size]).translate(_SUPERSCRIPT)}" for size in sorted(faces))


def formula_text(base: Base, formula: Mapping[str, int], order: Sequence[Motif] = ()) -> str:
    """Write a formula as `Y₄I₆`, in the given order or with the motifs with most ports first."""
    motifs = order or sorted(base.motifs, key=lambda motif: -motif.degree)
    return "".join(
        motif.name + str(formula[motif.name]).translate(_SUBSCRIPT)
        for motif in motifs
        if formula.get(motif.name)
    )


def point_group_text(symbol: str) -> str:
    """Write a point group as `C₃ᵥ`. Unicode has no subscript d, so that stays on the line."""
    return symbol[:1] + symbol[1:].translate(_SUBSCRIPT)
