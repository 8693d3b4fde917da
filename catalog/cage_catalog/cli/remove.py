"""`cages remove`: delete a base, a size, a mixture or a screen."""

import shlex
from collections.abc import Callable
from functools import partial

import click

from cage_catalog.parsing.options import read_sizes, sizes_text
from cage_catalog.store.remove import (
    Removal,
    plan_cages,
    plan_mixture,
    plan_screen,
    preview,
    remove,
    remove_mixture,
    remove_screen,
)
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import counted

# From here on, the space left behind in the file is worth a mention.
_MANY_CAGES = 100_000


@click.command("remove")
@click.argument("database", metavar="DB")
@click.argument("base", required=False)
@click.option(
    "--size",
    "size_texts",
    multiple=True,
    metavar="SIZES",
    help="Remove only these sizes: 12, 3-18 or 6,9,12.",
)
@click.option(
    "--mixture", metavar="NAME", help="Remove this mixture or scan with its fits, but no cages."
)
@click.option(
    "--screen", metavar="NAME", help="Remove this screen with its mixtures, but no cages."
)
@click.option("-y", "--yes", is_flag=True, help="Do not ask for confirmation.")
def command(
    database: str,
    base: str | None,
    size_texts: tuple[str, ...],
    mixture: str | None,
    screen: str | None,
    yes: bool,
) -> None:
    """Remove a base, some of its sizes, a mixture or a screen from a catalogue.

    `cages bases DB` lists what there is. The summaries, common names, run records, fits
    and molecules go with the cages.

    \b
    Example:
      cages remove cages.db JVV --size 15
      cages remove cages.db --mixture 2
    """
    from cage_catalog.parsing.arguments import check_not_swapped

    if [base, mixture, screen].count(None) != 2 or (size_texts and base is None):
        raise click.UsageError(
            "Name either a BASE, perhaps with --size, or a --mixture or --screen."
        )
    describe: Callable[[Removal], str]
    if base is not None:
        check_not_swapped(database, base)
        sizes = read_sizes(size_texts) if size_texts else None
        describe = _describe_sizes if sizes else _describe_base
        plan = partial(plan_cages, wanted=base, sizes=sizes)
        delete = partial(remove, database, base, sizes)
    elif mixture is not None:
        describe = _describe_mixtures
        plan = partial(plan_mixture, wanted=mixture)
        delete = partial(remove_mixture, database, mixture)
    else:
        assert screen is not None
        describe = partial(_describe_screen, screen)
        plan = partial(plan_screen, wanted=screen)
        delete = partial(remove_screen, database, screen)
    if not yes:
        _confirm(f"Remove {describe(preview(database, plan))} from {database}?")
    removal = delete()
    click.echo(harmless(f"Removed {describe(removal)}."), err=True)
    if removal.cages >= _MANY_CAGES:
        shrink = shlex.join(["sqlite3", database, "VACUUM"])
        click.echo(f"Later ingests reuse the space. To shrink the file now: {shrink}", err=True)


def _confirm(question: str) -> None:
    try:
        click.confirm(harmless(question), abort=True, err=True)
    except click.Abort:
        raise click.ClickException("nothing was removed. Answer y, or pass --yes") from None


def _describe_base(removal: Removal) -> str:
    mixtures = f", with {counted(len(removal.mixtures), 'mixture')}" if removal.mixtures else ""
    return f"base {removal.base} and its {counted(removal.cages, 'cage')}{mixtures}{_seen(removal)}"


def _describe_sizes(removal: Removal) -> str:
    sizes = f"{'sizes' if removal.sizes[1:] else 'size'} {sizes_text(removal.sizes)}"
    fits = f" and {counted(removal.fits, 'fit')}" if removal.fits else ""
    return (
        f"{sizes} of base {removal.base} ({counted(removal.cages, 'cage')}{fits}){_seen(removal)}"
    )


def _seen(removal: Removal) -> str:
    return f", and {counted(removal.observations, 'observed structure')}" * bool(
        removal.observations
    )


def _describe_mixtures(removal: Removal) -> str:
    first, *more = removal.mixtures
    names = f"{len(more) + 1} mixtures, {first} to {more[-1]}" if more else f"mixture {first}"
    return f"{names} ({counted(removal.fits, 'fit')})"


def _describe_screen(name: str, removal: Removal) -> str:
    return f"screen {name} ({counted(len(removal.mixtures), 'mixture')})"
