"""`cages query`: read-only SQL."""

import re
from contextlib import closing

import click

from cage_catalog.cli.output import Output, output_options, write_rows
from cage_catalog.store.connect import open_readonly
from cage_catalog.store.query import run_query, warn_about_sql

_WHOLE = "-?(?:0|[1-9][0-9]{0,17})"


# SQL may start with a `--` comment, which is then no option.
@click.command("query", context_settings={"ignore_unknown_options": True})
@click.argument("database", metavar="DB")
@click.argument("sql")
@click.option(
    "-p",
    "--param",
    "parameters",
    type=(str, str),
    multiple=True,
    metavar="NAME VALUE",
    help="The value of :NAME in the SQL. 12, 0.4 and 2/5 are numbers; anything else is text.",
)
@output_options
def command(database: str, sql: str, parameters: list[tuple[str, str]], output: Output) -> None:
    """Run one read-only SQL statement on a catalogue.

    \b
    Example:
      cages query cages.db "SELECT base, size, count(*) FROM cages GROUP BY 1, 2"
      cages query cages.db "SELECT * FROM cages WHERE sparsity >= :s" -p s 2/3 --csv
    """
    values = {name.removeprefix(":"): _value(text) for name, text in parameters}
    with closing(open_readonly(database)) as connection:
        result = run_query(connection, sql, values)
        warn_about_sql(connection, database, sql, result)
        write_rows(result.columns, result.rows, output)


def _value(text: str) -> str | float:
    """Read a parameter as a number if it is one: in SQLite, `count(*) > '5'` never holds."""
    if re.fullmatch(_WHOLE, text):
        return int(text)
    if re.fullmatch(rf"(?:{_WHOLE})?\.[0-9]+", text):
        return float(text)
    if match := re.fullmatch(rf"({_WHOLE})/([1-9][0-9]{{0,17}})", text):
        return int(match[1]) / int(match[2])
    return text
