"""Peak lists as instruments and people save them, and counter-ions as people write them."""

import openpyxl
import pytest

from cage_catalog import CageError, CageWarning
from cage_catalog.atoms.counter_ions import read_counter_ion
from cage_ingest.spectra.peaks import read_peaks

PEAKS = [1117.7012, 559.354]
SAVED = {
    "plain": "m/z,intensity\n1117.7012,100\n559.354,45.5\n",
    "intensity first": "Intensity\tM/Z\r\n1000.5\t1117.7012\r\n450.5\t559.354\r\n\r\n",
    "one column": "mz\n1117,7012\n559,354",
    "decimal commas": "\ufeffsep=;\nm/z;I\n1.117,7012;100,5\n;\n559,354;45\n",
    "thousands": 'Mass,Height\n"1,117.7012",100\n559.354,45\n',
    "exponents": "m/z|I\n1.1177012E+03|1e2\n5.59354e2|4e1\n",
    "a preamble": (
        "SPECTRUM - MS\nm/z 200.00-2000.00\nScan #: 12\nRT: 12.25\nData points: 2\n"
        "Mass\tIntensity\n1117.7012\t10000.5\n559.354\t4500.5\n"
    ),
    "numbered rows": "  #        m/z    S/N\n  1  1117.7012  812.4\n  2    559.354   77.1",
    "a commented header": "# m/z intensity\n1117.7012 100.5\n# noise\n559.354 45.5\n",
    "a commented title": '#"+ESI"\n#Point,X(Thomsons),Y(Counts)\n0,1117.7012,55.5\n1,559.354,44.5',
    "units": "Peak,m/z,Area\n,(Th),(counts)\n1,1117.7012,55.5\n2,559.354,44.5\n",
    "calculated too": "calc. m/z,found m/z\n1117.7015,1117.7012\n559.3544,559.354\n",
    "no header": "1117.7012,100\n559.354,45\n",
    "no header, decimal commas": "1117,7012;100,5\n559,354;45,5\n",
    "no header, numbered": "1 1117.7012 100.5\n2 559.354 45.5\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", SAVED)
def test_saved_lists(kind, encoding, tmp_path):
    (file := tmp_path / "peaks.csv").write_bytes(SAVED[kind].encode(encoding))
    assert read_peaks([file]) == PEAKS


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Sample", 12.5])
    sheet = book.create_sheet("peaks")
    for row in (["ESI+"], [], [None, "m/z", "I"], [None, PEAKS[0], 3], [None, PEAKS[1], 2]):
        sheet.append(row)
    book.save(tmp_path / "peaks.xlsx")
    assert read_peaks([str(tmp_path / "peaks.xlsx")]) == PEAKS


def test_a_guessed_column_is_announced(tmp_path):
    (file := tmp_path / "peaks.txt").write_text("position,height\n1117.7012,1\n559.354,2\n")
    with pytest.warns(CageWarning, match="line 2: no column is headed m/z, so column 1"):
        assert read_peaks([file]) == PEAKS


@pytest.mark.parametrize(
    "typed",
    [
        [PEAKS],
        ["1117.7012,", "559.354"],
        ["1117.7012,559.354"],
        ["1117,7012", "m/z 559,354"],
        ["1,117.7012", 559.354, "559.3540"],
    ],
)
def test_typed_peaks(typed):
    assert read_peaks(typed) == PEAKS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("m/z,I\n", "has no peaks"),
        ("name,colour\nsky,blue\n", "has no column of m/z"),
        ("m/z,I\nnan,1\n559.354,2\n", "line 2: 'nan' is not an m/z"),
        ("m/z,I\n559.354,2\n-800.1,1\n", "line 3: '-800.1' is not an m/z from"),
        ("m/z,I\n1117,7012,100\n", "line 2: .* decimal commas"),
        ("PK\x03\x04 cut short", "not an .xlsx workbook"),
        pytest.param("mz\n" + "500.5\n" * 10_001, "centroided", id="profile"),
    ],
)
def test_bad_lists(text, message, tmp_path):
    (file := tmp_path / "peaks.csv").write_text(text)
    with pytest.raises(CageError, match=message):
        read_peaks([file])


@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        ("BF4|bf4-|[BF4]-|BF₄⁻|Tetrafluoroborate|F[B-](F)(F)F", ("BF4", -1, "BF4")),
        ("OTf|TfO-|CF3SO3|SO3CF3|[O-]S(=O)(=O)C(F)(F)F", ("CF3SO3", -1, "OTf")),
        ("SO4|SO42-|SO4 2-|SO₄²⁻|[SO4]2-", ("SO4", -2, "SO4")),
        ("MoO4 2-|[MoO4]2-|MoO4^2-", ("MoO4", -2, "")),
        ("ReO4|ReO4-", ("ReO4", -1, "")),
    ],
)
def test_counter_ions(spellings, expected):
    assert {read_counter_ion(text, 4) for text in spellings.split("|")} == {expected}
