"""All that programs may rely on. A line may be added to surface.txt, but never taken away."""

import asyncio
import dataclasses
import inspect
import runpy
from pathlib import Path

import click

import cage_catalog
import cage_ingest
import stored
from cage_catalog.cli.main import main
from cage_catalog.exports.formats import FORMATS
from datasette_cages.saved.queries import QUERIES
from datasette_cages.screens.queries import SCREEN_QUERIES

SURFACE = Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines()


def parameters(label, function):
    """One line for each, so that adding a keyword changes no line that is there."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self":
            where = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else f"argument {place}"
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            yield f"{label} {where}: {parameter.name}{default}"


def python_api():
    made_by_users = {"Base", "CageMap", "Catalogue", "Motif"}
    for package in (cage_catalog, cage_ingest):
        for name in package.__all__:
            label, thing = f"python {package.__name__}.{name}", getattr(package, name)
            yield label
            if inspect.isfunction(thing) or name in made_by_users:
                yield from parameters(label, thing)
            if inspect.isclass(thing) and not issubclass(thing, BaseException):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                for member in {*vars(thing), *(field.name for field in fields)}:
                    if not member.startswith("_"):
                        yield f"{label}.{member}"
                        if inspect.isfunction(method := getattr(thing, member, None)):
                            yield from parameters(f"{label}.{member}", method)


def command_line():
    context = click.Context(main)
    for name in main.list_commands(context):
        yield f"command {name}"
        for parameter in main.get_command(context, name).params:
            if isinstance(parameter, click.Option):
                yield from (
                    f"command {name} {f}" for f in parameter.opts + parameter.secondary_opts
                )
    yield from (f"format {name}" for name in FORMATS)
    yield from (f"base {base.name} {base.notation}" for base in cage_catalog.built_in_bases())
    for name, query in QUERIES.items():
        yield from (f"query {name} {parameter.name}" for parameter in query.parameters)
    for name, query in SCREEN_QUERIES.items():
        yield from (f"query {name} {parameter}" for parameter in query.canned()["params"])


def columns(path):
    query = """
        SELECT 'column ' || m.name || '.' || c.name
        FROM sqlite_master m, pragma_table_info(m.name) c WHERE m.name NOT GLOB '_*'
    """
    return (line for (line,) in stored.rows(path, query))


def test_the_api_flags_and_columns_are_those_listed(catalogue_path):
    listed = {line for line in SURFACE if not line.startswith("route ")}
    assert {*python_api(), *command_line(), *columns(catalogue_path)} == listed


def test_every_listed_route_answers(format_1, format_2, format_3, plain_datasette):
    routes = [line.removeprefix("route ") for line in SURFACE if line.startswith("route ")]

    async def statuses():
        client = plain_datasette(format_1, format_2, format_3).client
        return {
            route: (await client.get(route, follow_redirects=True)).status_code for route in routes
        }

    assert routes
    assert asyncio.run(statuses()) == dict.fromkeys(routes, 200)


def test_the_generated_pages_are_current():
    page = Path(__file__).parents[2] / "docs" / "make_reference.py"
    script = runpy.run_path(str(page))
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run `make reference`"
    assert script["BLOCKS"].read_text("utf-8") == script["blocks_page"](), "run `make reference`"
