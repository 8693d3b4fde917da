"""The functions that our templates call, under the one global name `cage_helpers`."""

from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from markupsafe import Markup

from cage_catalog.cage import Cage
from cage_catalog.model.base import Base
from cage_catalog.model.stored_values import faces_json, formula_json
from cage_catalog.parsing.options import sizes_text
from cage_catalog.scoring.families import family_of
from cage_catalog.text.messages import counted
from datasette_cages.display.columns import COLUMNS, FIT_FIGURES, MOLECULE_COLUMNS
from datasette_cages.display.values import chemical, typeset, value_text
from datasette_cages.web.links import STATIC, pick_key


def stored_value(cage: Cage, column: str) -> object:
    """Return a cage's value as its row holds it."""
    if column == "formula":
        return formula_json(cage.formula)
    if column == "faces":
        return faces_json(cage.faces)
    value = cage.base.name if column == "base" else getattr(cage, column)
    if isinstance(value, Fraction):
        return float(value)
    return int(value) if isinstance(value, bool) else value


def shown(column: str, value: object, *bases: Base) -> Markup:
    """Write a stored value as a chemist would."""
    return typeset(column, "–" if value is None else value_text(column, value, bases) or value)


def shown_of(cage: Cage, column: str) -> Markup:
    """Write one of a cage's values as a chemist would."""
    return shown(column, stored_value(cage, column), cage.base)


def runs_of(rows: list[dict[str, object]], *keys: str) -> list[list[dict[str, object]]]:
    """Group the consecutive rows that agree in these keys."""
    return [list(run) for _, run in groupby(rows, itemgetter(*keys))]


@lru_cache(maxsize=1024)
def motif_drawing(base: Base, name: str) -> Markup:
    """Draw a motif with its ports."""
    from cage_catalog.drawing.motif import draw_motif  # not every Datasette serves a catalogue

    return Markup(draw_motif(base, name))


HELPERS = {
    "chemical": chemical,
    "columns": COLUMNS,
    "counted": counted,
    "family_of": family_of,
    "fit_figures": FIT_FIGURES,
    "molecule_columns": MOLECULE_COLUMNS,
    "motif_drawing": motif_drawing,
    "pick_key": pick_key,
    "runs_of": runs_of,
    "shown": shown,
    "shown_of": shown_of,
    "sizes_text": sizes_text,
    "static": STATIC,
    "stored_value": stored_value,
    "typeset": typeset,
}
