"""Load the rows of a TOML table as dataclasses, and refuse any that is malformed."""

import tomllib
from dataclasses import MISSING, dataclass, fields
from functools import cache
from importlib.resources import files
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

Row = TypeVar("Row", bound="Sourced")


class TableError(ValueError):
    """A table of chemistry is malformed. That is a fault of the program, not of its input."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Sourced:
    """A row of a table. `source` is a citation, or "model-labelled"."""

    source: str

    def check(self) -> None:
        """Raise `ValueError` if the row's values do not make sense together."""


def load_rows(file: str, table: str, row_type: type[Row]) -> tuple[Row, ...]:
    """Return the rows of one table in a file of this folder."""
    return parse_rows(_document(file)[table], f"{file}, {table}", row_type)


def parse_rows(rows: list[dict[str, Any]], where: str, row_type: type[Row]) -> tuple[Row, ...]:
    """Check the keys and types of each row, and then the row itself."""
    types, parsed = get_type_hints(row_type), []
    required = {field.name for field in fields(row_type) if field.default is MISSING}
    for number, row in enumerate(rows, 1):
        try:
            if unknown := row.keys() - types.keys():
                raise ValueError(f"unknown key {min(unknown)}")
            if missing := {key for key in required if row.get(key, "") == ""}:
                raise ValueError(f"no {min(missing)}")
            if wrong := [key for key, value in row.items() if not _has_type(value, types[key])]:
                raise ValueError(f"{wrong[0]} cannot be {row[wrong[0]]!r}")
            values: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in row.items()}
            parsed.append(row_type(**values))
            parsed[-1].check()
        except ValueError as error:
            raise TableError(f"{where} {number}: {error}") from None
    return tuple(parsed)


@cache
def _document(file: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(file).read_text("utf-8"))


def _has_type(value: object, wanted: Any) -> bool:
    origin, arguments = get_origin(wanted), get_args(wanted)
    if origin is Literal:
        return value in arguments
    if origin is UnionType or type(None) in arguments:
        return any(_has_type(value, argument) for argument in arguments)
    if origin is tuple:
        return isinstance(value, list) and all(_has_type(item, arguments[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_has_type(v, arguments[1]) for v in value.values())
    return type(value) is wanted
