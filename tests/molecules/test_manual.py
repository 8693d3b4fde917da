"""The examples of the tutorial and of the pages on molecules and known cages, run as they stand."""

import re
import shlex
from pathlib import Path

import pytest

from cage_catalog.names.known_shapes import KNOWN

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """A block after "as `FILE`:" is saved. A text block starts what the last command printed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        piped = None
        for stage in line.split(" | "):
            result = cli(*shlex.split(stage)[1:], input=piped)
            assert result.exit_code == 0, (line, result.stderr)
            assert not re.search("Warning(?!.* is filtered)", result.stderr), line
            piped = result.stdout_bytes
        return result.stdout or result.stderr

    def follow(name):
        printed = []
        blocks = re.findall(r"(?:as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```$", page(name), re.M | re.S)
        for file, language, body in blocks:
            if file:
                Path(file).write_text(body)
            elif language == "sh":
                printed += map(run, body.splitlines())
            else:
                assert printed[-1].startswith(body)
        return "".join(printed)

    return follow


def test_the_tutorial(need, follow):
    chem = need("rdkit.Chem")
    follow("tutorial.md")
    assert chem.MolFromMolFile("cage.mol", removeHs=False).GetNumAtoms() == 48 + 48 + 12
    centres = chem.FindMolChiralCenters(chem.MolFromMolFile("cc3.mol"))
    assert [hand for _, hand in centres] == ["R"] * 12


def test_the_page_on_molecules(follow):
    assert re.findall(r"Built (\S+)", follow("molecules.md")) == [
        "C24H24N6",
        "C84H96N36Pd6+12",
        "C108H84Fe4N24+8",
        "C192H96Cu24O96",
    ]


def test_the_page_on_known_cages(follow):
    assert "Tri2Di3" in follow("known-cages.md")
    names = {name for known in KNOWN for name in known.names}
    assert {name for name in names if f"`{name}`" not in page("known-cages.md")} == set()


def test_the_pages_on_measuring_and_structures(follow):
    assert "T, chiral, 1 environment" in follow("measuring.md")
    assert "rank 1" in follow("structures.md")
