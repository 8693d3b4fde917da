"""The shipped weights and the cached measurements, against what the benchmark makes of them."""

import json
from pathlib import Path

import pytest

from cage_catalog.scoring.families import WEIGHTS_FILE

# The folder leaves the path again, as its other scripts have the names of folders of tests.
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    from outcome_measurements import known_outcomes, measure, read_cache
    from outcome_weights import fit_weights, read_cases, weights_file


def test_the_weights_are_those_that_the_outcomes_give():
    cases = read_cases(known_outcomes(), read_cache())
    assert len(cases) == len(known_outcomes())
    shipped = json.loads(WEIGHTS_FILE.read_text("utf-8"))["families"]
    for name, row in weights_file(cases, fit_weights(cases))["families"].items():
        assert shipped[name] == row | {"weights": pytest.approx(row["weights"], abs=0.05)}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["CC3", "pd2l4-benzene", "pd-en-tpt", "raymond-naphthalene-ga"])
def test_the_cached_measurements_are_those_of_this_code(tmp_path, name):
    (row,) = (row for row in known_outcomes() if row["id"] == name)
    fresh, cached = (
        min(cage[3] for cage in found["cages"] if list(cage[0]) in row["formed"])
        for found in (measure(tmp_path / "cages.db", row), read_cache()[name])
    )
    assert fresh == pytest.approx(cached, abs=1)
