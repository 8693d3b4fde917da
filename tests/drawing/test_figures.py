"""The manual's figures are what the drawing code makes today."""

import re
import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def test_the_figures_are_current():
    drawn = runpy.run_path(str(DOCS / "make_figures.py"))["figures"]()
    stored = {path.name: path.read_text("utf-8") for path in (DOCS / "figures").glob("*.svg")}
    del stored["calibration.svg"]  # which benchmarks/outcomes.py draws
    advice = "run `python docs/make_figures.py`"
    assert set(stored) == set(drawn), advice
    for name, svg in drawn.items():
        assert NUMBER.sub("0", stored[name]) == NUMBER.sub("0", svg), advice
        # Another machine may round a coordinate the other way.
        old, new = ([float(x) for x in NUMBER.findall(text)] for text in (stored[name], svg))
        assert old == pytest.approx(new, abs=0.25), advice
