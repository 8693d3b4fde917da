"""Write docs/cli.md from the commands' help, and the tables of docs/blocks.md from the data files.

Run it with `make reference`.
"""

import re
from collections import defaultdict
from pathlib import Path

import click

from cage_catalog.chemistry.data.links import DENTICITY, DONORS, LINKS
from cage_catalog.chemistry.data.metals import METAL_ROWS, ion_data
from cage_catalog.chemistry.data.precursors import SPECTATORS
from cage_catalog.cli.main import main

PAGE, BLOCKS = Path(__file__).with_name("cli.md"), Path(__file__).with_name("blocks.md")
INTRODUCTION = """\
# Command reference

Results go to stdout; progress and messages go to stderr. The exit status is 0 on success, 1 after
an error or a fault that was found, 2 for a wrong use of the options, 130 after Ctrl-C, and 141 when
the reader of a pipe has gone.

`make reference` writes this page from the help texts.
"""


def page():
    root = click.Context(main, info_name="cages", terminal_width=100, **main.context_settings)
    sections = [INTRODUCTION]
    for name in main.list_commands(root):
        context = click.Context(main.get_command(root, name), root, name)
        sections.append(f"## cages {name}\n\n```text\n{context.get_help()}\n```\n")
    return "\n".join(sections)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def links():
    rows = (
        (f"`{link.first.kind}`", f"`{link.second.kind}`", link.row.name, "yes" * link.row.always)
        for link in LINKS
        if link.row.name != "dative"
    )
    return table(("group", "reacts with", "link", "always"), rows)


def donors():
    rows = (
        (f"`{row.name}`", DENTICITY[row.name], len(row.anions) or "", f"`{row.example}`")
        for row in DONORS
    )
    return table(("group", "sites", "protons lost", "as in"), rows)


def metals():
    """List the ions with their geometries, and put those that are alike on one line."""
    alike = defaultdict(list)
    listed = {ion for row in METAL_ROWS for ion in row.ions}
    for symbol in METAL_ROWS[0].ions:
        usual = ion_data(symbol).states[0]
        others = (state for state in range(1, 7) if f"{symbol}{state}" in listed)
        for state in dict.fromkeys([usual, *others]):
            shapes = tuple(ion_data(symbol, state).geometry(sites) for sites in (1, 2, 3))
            alike[shapes].append(f"{symbol}{'⁰¹²³⁴⁵⁶'[state].strip('¹')}⁺")
    rows = (
        (" ".join(ions), *(shape.replace("_", " ") or "none" for shape in shapes))
        for shapes, ions in alike.items()
    )
    return table(("ions", "single donors", "chelates of two", "chelates of three"), rows)


def lengths():
    symbols = ["Pd", "Pt", "Fe", "Co", "Ni", "Cu", "Zn", "Rh", "Ag", "Ga", "Eu"]
    rows = ([f"to {end}", *(f"{ion_data(s).lengths[end]:.2f}" for s in symbols)] for end in "NO")
    return table(("Å", *symbols), rows)


def spectators():
    return ", ".join(sorted(SPECTATORS.values())).capitalize() + ".\n"


def blocks_page():
    """Refill what lies between each `<!-- NAME -->` and the next `<!-- end -->`."""
    makers = {maker.__name__: maker for maker in (links, donors, metals, lengths, spectators)}
    return re.sub(
        r"(?s)<!-- (\w+) -->\n.*?<!-- end -->",
        lambda found: f"<!-- {found[1]} -->\n{makers[found[1]]()}<!-- end -->",
        BLOCKS.read_text("utf-8"),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    BLOCKS.write_text(blocks_page(), "utf-8")
