"""What a release wrote stays readable, and its signatures stay. The fixtures never change."""

import json
from pathlib import Path

import pytest

import brute
import stored
from cage_catalog import CageMap, Catalogue, load_base
from cage_catalog.model.signature import decode, encode
from cage_ingest import generate, ingest, verify
from cage_ingest.kernels.describe import describe, pack

GOLDEN = [
    entry
    for name in ("signatures.json", "signatures-2.json")
    for entry in json.loads(Path(__file__).with_name(name).read_text("utf-8"))
]

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")


@pytest.mark.parametrize("entry", GOLDEN, ids=lambda entry: entry["signature"][:20])
def test_golden_signatures(entry):
    base = load_base(entry["base"])
    names = [motif.name for motif in base.motifs]
    cage = CageMap(base, tuple(map(names.index, entry["motifs"])), tuple(entry["mates"]))
    assert encode(cage) == entry["signature"]
    assert describe(base, cage.size, pack([cage]), 1).signatures == [entry["signature"]]
    assert brute.shape(decode(base, entry["signature"])) == brute.shape(cage)


def test_the_catalogue_opens_whole_and_passes_its_audit(format_1):
    with Catalogue(format_1) as catalogue:
        assert len(list(catalogue.select())) == 68
        statuses = {size["status"] for size in catalogue.coverage()}
    assert statuses == {"complete", "filtered", "heuristic", "unfinished"}
    assert not verify(format_1).faults


def test_a_catalogue_of_release_2_opens_whole_and_passes_its_audit(cli, format_2):
    with Catalogue(format_2) as catalogue:
        assert len(list(catalogue.select())) == 38
        assert catalogue.bases["XL"].notation == "L(-a:x,-a:y) X(a,a,a,a)"
        assert [motif.angle for motif in catalogue.bases["shaped"].motifs] == [None, 100]
        (best,) = catalogue.select(mixture="lantern", sort="score", limit=1)
        assert best.formula == {"A": 2, "B": 4}
    assert not verify(format_2).faults
    assert (
        "C64H48N8Pd2"
        in cli(
            "build", format_2, best.id, "--mixture", "lantern", "-o", format_2.with_suffix(".mol")
        ).stderr
    )
    assert ingest(format_2, "XY", 7, no_loops=True)[0].added > 0
    assert not verify(format_2).faults


def test_a_catalogue_of_release_3_opens_whole_and_passes_its_audit(cli, format_3):
    with Catalogue(format_3) as catalogue:
        (best,) = catalogue.select(mixture="lantern", limit=1)
        assert catalogue.molecule(best, "lantern").formula == "C64H48N8Pd2"
        assert list(catalogue.select(observed=True)) == [best]
        rows = catalogue.query("SELECT block_2, molecular_formula FROM candidates WHERE rank = 1")
        assert [tuple(row.values()) for row in rows] == [("en", "C48H48N12")]
    assert not verify(format_3).faults
    assert "M  END" in cli("build", format_3, best.id, "--mixture", "lantern").stdout
    assert ingest(format_3, "XY", 7, no_loops=True)[0].added > 0
    assert not verify(format_3).faults


def test_a_new_catalogue_has_the_schema_of_release_3(format_3, catalogue_path):
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert stored.rows(catalogue_path, schema) == stored.rows(format_3, schema)


def test_a_migrated_catalogue_has_the_schema_of_a_new_one(format_2, catalogue_path):
    ingest(format_2, "JVV", 3)
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert stored.rows(catalogue_path, schema) == stored.rows(format_2, schema)


def test_its_rows_are_what_the_generator_gives_today(format_1):
    def values(cage):
        return {key: value for key, value in vars(cage).items() if key != "id"}

    with Catalogue(format_1) as catalogue:
        for name, size in stored.rows(format_1, "SELECT DISTINCT base, size FROM cages"):
            fresh = {cage: values(cage) for cage in generate(catalogue.bases[name], size)}
            for cage in catalogue.select(base=name, size=size):
                assert values(cage) == fresh[cage]


def test_it_can_be_added_to(format_1):
    before = set(stored.rows(format_1, "SELECT id, base, signature FROM cages"))
    assert [result.added for result in ingest(format_1, "JVV", [6, 9])] == [0, 236]
    assert ingest(format_1, "XY", 7)[0].status == "complete"
    assert before < set(stored.rows(format_1, "SELECT id, base, signature FROM cages"))
    assert not verify(format_1).faults
