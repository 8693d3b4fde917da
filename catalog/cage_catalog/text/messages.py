"""The parts that messages about bad input share."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from cage_catalog.errors import CageWarning, InputError

_QUOTED_LENGTH = 60


def quoted(text: str) -> str:
    """Quote a user's text, cut short and with invisible characters spelt out."""
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "...")


def counted(number: int, noun: str, plural: str = "") -> str:
    """Write a number with its noun, as in `1,024 cages`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return ` Did you mean X?` if a choice is close to the word, else nothing."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word[:200].casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]}?" if close else ""


def place(source: str, line: int | None = None) -> str:
    """Name a place in a file, as `base.toml, line 3`. Text from the command line has none."""
    return f"{source}, line {line}" if source and line else source


def line_at(text: str, offset: int) -> int:
    """Return the number of the line, from 1, that holds the character at this offset."""
    return text.count("\n", 0, offset) + 1


def located(where: str, message: object) -> str:
    """Put a place, if there is one, in front of a message."""
    return f"{where}: {message}" if where else str(message)


@contextmanager
def at(where: str) -> Iterator[None]:
    """Put a place in front of any `InputError` raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(located(where, error)) from None


def warn(where: str, message: str) -> None:
    """Issue a `CageWarning` about a place, which may be empty."""
    warnings.warn(located(where, message), CageWarning, stacklevel=2)
