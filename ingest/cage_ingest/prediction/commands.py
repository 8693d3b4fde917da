"""Write the command that repeats a prediction, so that an unfinished one can say how to finish."""

import os
import shlex
from collections.abc import Mapping, Sequence

from cage_catalog.model.base import Base


def command_line(name: str, arguments: Sequence[object], options: Mapping[str, object]) -> str:
    """Write a `cages` command in which DB stands for the catalogue.

    `options` has the value of each flag, or None. Return "" if an argument is a Python object
    that a shell cannot spell.
    """
    if any(isinstance(argument, Base) for argument in arguments):
        return ""
    words = [os.fspath(each) if isinstance(each, os.PathLike) else str(each) for each in arguments]
    for flag, value in options.items():
        by_motif = value if isinstance(value, Mapping) else {} if value is None else {"": value}
        for motif, given in by_motif.items():
            text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
            words += [f"--{flag}", f"{motif}={text}" if motif else text]
    # A file's name can have bytes that are not text, which SQLite would refuse.
    return shlex.join(["cages", name, "DB", *words]).encode(errors="replace").decode()
