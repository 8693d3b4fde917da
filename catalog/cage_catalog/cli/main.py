"""The `cages` command: it finds its subcommands by entry point, and reports their errors."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import EntryPoints, entry_points
from typing import Any

import click

from cage_catalog.cli.interrupt import ending_on_interrupt
from cage_catalog.cli.streams import encoded_output
from cage_catalog.errors import CageError, CageWarning
from cage_catalog.store.connect import explained
from cage_catalog.text.escaping import harmless

# What a shell reports for any program that is ended by a closed pipe.
_CLOSED_PIPE_STATUS = 141


@cache
def _commands() -> EntryPoints:
    return entry_points(group="cage_catalog.commands")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Warning: {_printable(message)}", err=True)


def _printable(message: object) -> str:
    return "\n".join(map(harmless, str(message).split("\n")))


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Python flushes once more as it exits, and would report the same failure again.
        with suppress(OSError), open(os.devnull, "wb") as null:
            os.dup2(null.fileno(), sys.stdout.fileno())
        raise


@contextmanager
def _reported() -> Iterator[None]:
    """Turn bad input and the system's refusals into a message and an exit status."""
    try:
        try:
            with explained("the catalogue"):
                yield
        finally:
            _flush_output()
    except CageError as error:
        raise click.ClickException(_printable(error)) from error
    except BrokenPipeError:
        raise click.exceptions.Exit(_CLOSED_PIPE_STATUS) from None
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(_printable(f"{subject}{error.strerror or error}")) from error
    except MemoryError as error:
        raise click.ClickException("there is not enough memory for this") from error


class _Cages(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_commands().names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for entry in _commands().select(name=cmd_name):
            command: click.Command = entry.load()
            return command
        return None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        with encoded_output():
            return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with ending_on_interrupt():  # `--help` loads every command
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with ending_on_interrupt(), warnings.catch_warnings(), _reported():
            warnings.simplefilter("default", CageWarning)
            warnings.showwarning = _show_warning
            return super().invoke(ctx)


@click.group("cages", cls=_Cages, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cage-catalog")
def main() -> None:
    """Predict, list and browse the molecular cages that a few building blocks can form.

    \b
    Start with two SMILES, to get a ranked shortlist and its pictures:
      cages predict cages.db 'O=Cc1cc(C=O)cc(C=O)c1' 'N[C@@H]1CCCC[C@H]1N'
      cages serve cages.db

    \b
    Or list every cage of some abstract blocks, and choose among them:
      cages ingest cages.db YI --size 5-20
      cages select cages.db --min-sparsity 2/5
    """
