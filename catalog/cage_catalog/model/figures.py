"""The figures of a cage's fit to a mixture. Every table, filter and check takes them from here."""

from typing import NamedTuple


class Figure(NamedTuple):
    """A column of `fits`, which is also an attribute of `FittedCage` and a key in JSON.

    Attributes:
        name: The column's name.
        unit: Its unit, or "" if it has none.
        more_is_better: Whether sorting puts the greatest first.
        places: The decimal places that `predict` shows.
    """

    name: str
    unit: str
    more_is_better: bool
    places: int = 1

    @property
    def heading(self) -> str:
        """Return the name with its unit, such as `cavity Å`."""
        return f"{self.name} {self.unit}".strip()


#: Those that one fit has by itself, in the order of the columns of `fits`.
OWN_FIGURES = (
    Figure("strain", "°", False),
    Figure("score", "", False),
    Figure("cavity", "Å", True),
    Figure("window", "Å", True),
)
#: This one depends on the mixture's other fits, and only the best cage of a formula has it.
CHANCE = Figure("chance", "", True, places=2)

#: In the order of JSON and CSV, and in that of a table for reading.
FIGURES = (*OWN_FIGURES, CHANCE)
SHOWN_FIGURES = (CHANCE, *OWN_FIGURES)
FIT_COLUMNS = tuple(figure.name for figure in FIGURES)
OWN_COLUMNS = tuple(figure.name for figure in OWN_FIGURES)
