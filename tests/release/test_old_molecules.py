"""The commands that describe molecules read an older file as it is."""

import json

from cage_catalog import Catalogue


def test_a_file_of_format_2_is_not_written_to(cli, format_2):
    before = format_2.read_bytes()
    with Catalogue(format_2) as catalogue:
        fit = next(catalogue.query("SELECT mixture, cage FROM fits WHERE score IS NOT NULL"))
    shown = cli("show", format_2, fit["cage"], "--mixture", fit["mixture"], "--json")
    assert shown.exit_code == 0 and json.loads(shown.stdout)["observations"] == []
    assert cli("select", format_2, "--observed", "--count").stdout == "0\n"
    rows = json.loads(cli("select", format_2, "--mixture", fit["mixture"], "--json").stdout)
    assert {row["molecule"] for row in rows} == {None}
    assert format_2.read_bytes() == before
