"""Cages whose ports have labels."""

import io
import json

import pytest

from cage_catalog import Catalogue, export
from cage_catalog.identify.graphs import matcher
from cage_catalog.identify.graphs.budget import OverBudget
from cage_ingest import ingest


def exported(cages, name):
    stream = io.BytesIO()
    export(cages, stream, name)
    return stream.getvalue()


pytestmark = pytest.mark.filterwarnings("ignore:labelled at size")


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    path = tmp_path_factory.mktemp("isomers") / "cages.db"
    ingest(path, "X(a,a,a,a) L(-a:x,-a:y)", "6,9", name="labelled", min_face=4, workers=1)
    ingest(path, "X(a,a,a,a) L(-a,-a)", "6", name="plain", workers=1)
    with Catalogue(path) as catalogue:
        yield catalogue


@pytest.fixture(params=["list", "scan"], autouse=True)
def strategy(request, monkeypatch):
    def give_up(*_):
        raise OverBudget

    if request.param == "scan":
        monkeypatch.setattr(matcher, "colourings", give_up)


@pytest.mark.parametrize("name", ["json", "graphml"])
def test_our_export_is_the_one_isomer(catalogue, name):
    cages = list(catalogue.select(base="labelled"))
    assert len(cages) == 4 + 16
    assert [r.cages for r in catalogue.identify(exported(cages, name))] == [(c,) for c in cages]


@pytest.mark.parametrize("name", ["sparse6", "planar_code"])
@pytest.mark.parametrize(("size", "isomers"), [(6, 4), (9, 16)])
def test_a_bare_graph_finds_every_isomer(catalogue, name, size, isomers):
    cage = next(iter(catalogue.select(base="labelled", size=size)))
    (result,) = catalogue.identify(exported(cage, name), "labelled")
    assert len(result.cages) == isomers


def test_a_file_may_leave_labels_out(catalogue):
    """With the way of one ligand given, any isomer will do. With three, only two will."""
    (cage,) = catalogue.select(base="labelled", size=6, point_group="C4v")

    def point_groups(kept):
        (record,) = json.loads(exported(cage, "json"))
        for ligand in [motif for motif in record["motifs"] if motif["name"] == "L"][kept:]:
            for port in ligand["ports"]:
                del port["label"]
        (result,) = catalogue.identify(json.dumps(record).encode())
        return {cage.point_group for cage in result.cages}

    assert point_groups(0) == point_groups(1) == {"C4v", "Cs", "C2h", "D2d"}
    assert point_groups(3) == {"C4v", "Cs"}


def test_labels_do_not_match_a_base_that_has_none(catalogue):
    cage = next(iter(catalogue.select(base="labelled", size=6)))
    (result,) = catalogue.identify(exported(cage, "json"), "plain")
    assert result.reason == "cannot_build" and "labels" in result.message
