"""The filters of a selection as SQL conditions on the tables `profiles`, `cages` and `fits`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import ceil, floor

from cage_catalog.limits import MAX_SIZE
from cage_catalog.model.figures import FIT_COLUMNS
from cage_catalog.model.stored_values import faces_json
from cage_catalog.names.known_shapes import Known
from cage_catalog.names.lookup import find_known
from cage_catalog.selection.criteria import Criteria
from cage_catalog.selection.shared_sql import faces_conditions, formula_conditions, sql_text

_LIKE = str.maketrans({"\\": "\\\\", "%": "\\%", "_": "\\_", "*": "%"})


def profile_conditions(criteria: Criteria) -> Iterator[str]:
    """Yield the conditions that a profile must meet if any of its cages is to match."""
    if criteria.bases:
        yield _among("base", [sql_text(name) for name in criteria.bases])
    if criteria.sizes:
        yield _sizes(criteria.sizes)
    for column, operator, value in _bounds(criteria):
        if column not in FIT_COLUMNS:
            yield f"{column} {operator} {_exact_bound(column, operator, Fraction(value))}"
    if criteria.chiral is not None:
        yield f"chiral = {int(criteria.chiral)}"
    if criteria.point_groups:
        yield _among("point_group", [sql_text(symbol) for symbol in criteria.point_groups])
    yield from formula_conditions("formula", criteria.formula)
    yield from faces_conditions(criteria.faces)
    if criteria.names:
        yield _has_named_cage(criteria)
    if criteria.observed:
        yield f"id IN (SELECT profile FROM cages WHERE id IN ({criteria.observed}))"


def _has_named_cage(criteria: Criteria) -> str:
    shapes = [known_shapes(name) for name in criteria.names]
    if not all(shapes):
        named = name_condition(criteria.names, "named_cages")
        return f"id IN (SELECT profile FROM named_cages WHERE {named})"
    # A shape can have a million isomers. Its faces lead to a few profiles, and one cage will do.
    alike = dict.fromkeys(
        f"(size = {known.size} AND faces = {sql_text(faces_json(known.shape.face_sizes))})"
        for known in chain(*shapes)
    )
    named = next(cage_conditions(criteria, "cages"))
    return (
        f"CASE WHEN {' OR '.join(alike)}\n"
        f"    THEN EXISTS (SELECT 1 FROM cages WHERE profile = profiles.id AND {named}) END"
    )


def cage_conditions(criteria: Criteria, cage: str) -> Iterator[str]:
    """Yield the conditions on the names and observations of the row called `cage`."""
    if criteria.names:
        yield (
            f"EXISTS (SELECT 1 FROM names WHERE names.base = {cage}.base\n"
            f"    AND names.signature = {cage}.signature\n"
            f"    AND {name_condition(criteria.names, cage)})"
        )
    if criteria.observed:
        yield f"{cage}.id IN ({criteria.observed})"


def fit_conditions(criteria: Criteria, fit: str) -> Iterator[str]:
    """Yield the conditions on the row of `fits` that is called `fit`."""
    assert criteria.mixture is not None
    yield f"{fit}.mixture = {criteria.mixture.id} AND {fit}.score IS NOT NULL"
    for column, operator, value in _bounds(criteria):
        if column in FIT_COLUMNS:
            yield f"{fit_column(criteria, column, fit)} {operator} {value}"


def fit_column(criteria: Criteria, column: str, fit: str = "fits") -> str:
    """Write SQL for one figure of the row of `fits` that is called `fit`."""
    return criteria.chance.replace("fits.", f"{fit}.") if column == "chance" else f"{fit}.{column}"


def name_condition(names: Sequence[str], cage: str) -> str:
    """Return a condition that `name` is one of these, in any case, or is what one is an alias of.

    Aliases are not stored, so they work in a catalogue of any age.
    """
    tests = []
    for name in names:
        tests += [
            f"({cage}.size = {known.size} AND name = {sql_text(known.stored_name)})"
            for known in known_shapes(name)
        ] or [f"name LIKE {sql_text(name.translate(_LIKE))} ESCAPE '\\'"]
    return f"({' OR '.join(dict.fromkeys(tests))})"


def known_shapes(name: str) -> tuple[Known, ...]:
    """Return the shapes that a name stands for, or none if it is unknown or a pattern."""
    return () if "*" in name else find_known(name)


def _bounds(criteria: Criteria) -> Iterator[tuple[str, str, Fraction | float]]:
    for bounds, operator in ((criteria.lowest, ">="), (criteria.highest, "<=")):
        for column, value in bounds.items():
            yield column, operator, value


def _exact_bound(column: str, operator: str, value: Fraction) -> str:
    """Write a bound as a division, which gives the double nearest the fraction, as is stored."""
    if column == "sparsity" and value.denominator > MAX_SIZE:
        # Such a bound could round to a stored value on its wrong side. Move it to the
        # nearest sparsity that it admits.
        whole, nearest = (ceil, min) if operator == ">=" else (floor, max)
        value = nearest(Fraction(whole(value * d), d) for d in range(1, MAX_SIZE + 1))
    if value.denominator == 1:
        return str(value)
    if max(value.numerator, value.denominator) > 2**53:
        return repr(float(value))
    return f"{value.numerator}.0 / {value.denominator}"


def _sizes(sizes: Sequence[int]) -> str:
    if len(sizes) > 2 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return f"size BETWEEN {sizes[0]} AND {sizes[-1]}"
    return _among("size", [str(size) for size in sizes])


def _among(column: str, values: Sequence[str]) -> str:
    return f"{column} = {values[0]}" if len(values) == 1 else f"{column} IN ({', '.join(values)})"
