import asyncio
import shutil
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing, contextmanager
from html.parser import HTMLParser
from pathlib import Path

import pytest

import cage_ingest
from cage_ingest.prediction.predict import predict
from datasette_cages import internals

internals.keep_errors_plain()

ODD_BASE = "a/b.c ~%&?#é<i>"
MARKUP = '<script>alert("x")</script> & <b>bold</b>'


class Document(HTMLParser):
    """The elements of a page, as tag and attributes, and its text."""

    def __init__(self, html):
        super().__init__()
        self.elements, self._texts = [], []
        self.feed(html)
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self._texts.append(data)

    def values(self, attribute, containing=""):
        found = (attrs.get(attribute) for _, attrs in self.elements)
        return [value for value in found if value is not None and containing in value]


class Site:
    """The real app, without a socket."""

    def __init__(self, datasette):
        self.datasette = datasette
        self._runner = asyncio.Runner()

    def request(self, path, method="GET", actor=None):
        headers = {}
        if actor:
            headers["cookie"] = "ds_actor=" + self.datasette.sign({"a": {"id": actor}}, "actor")
        client = self.datasette.client
        return self._runner.run(
            client.request(method, path, headers=headers, avoid_path_rewrites=True)
        )

    def get(self, path, status=200, **options):
        response = self.request(path, **options)
        assert response.status_code == status, (path, response.text[:2000])
        return response

    def json(self, path, **options):
        return self.get(path, **options).json()

    def page(self, path, **options):
        return Document(self.get(path, **options).text)

    def close(self):
        self._runner.close()
        self.datasette.executor.shutdown()
        for db in self.datasette.databases.values():
            db.close()


@pytest.fixture
def open_site(plain_datasette):
    """Start plain Datasette on some files, or wrap a Datasette."""
    sites = []

    def start(*files, datasette=None, **options):
        sites.append(Site(datasette or plain_datasette(*files, **options)))
        return sites[-1]

    yield start
    for site in sites:
        site.close()


@pytest.fixture(scope="session")
def path(catalogue_path, tmp_path_factory):
    """The shared catalogue as cages.db, with awkward bases and a filtered size added."""
    folder = tmp_path_factory.mktemp("pages")
    file = shutil.copy(catalogue_path, folder / "cages.db")
    odd = folder / "odd.toml"
    odd.write_text(f"description = '{MARKUP}'\n[motifs]\nX = ['+-s', '+-s', '+-s', '+-s']\n")
    cage_ingest.ingest(file, odd, [1, 2, 3], name=ODD_BASE, workers=1)
    cage_ingest.ingest(file, "A(a,b,c) B(-a,-c,-b)", [2, 4], name="=handed", workers=1)
    cage_ingest.ingest(file, "A(a,b,c) M(c,b,a) B(-a,-b) C(-c,-c)", [5], name="twins", workers=1)
    cage_ingest.ingest(file, "JVV", [12], min_sparsity="2/5", workers=1)
    return file


@pytest.fixture(scope="session")
def site(path, plain_datasette):
    with closing(Site(plain_datasette(path))) as site:
        yield site


@pytest.fixture(scope="session")
def sql(path):
    """Run SQL on the file itself, past Datasette."""
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        yield lambda query, *values: connection.execute(query, values).fetchall()


@pytest.fixture(scope="session")
def odd_base():
    return ODD_BASE, MARKUP


@pytest.fixture(scope="session")
def serving():
    """Run `cages serve` on a free port, and give its address."""

    @contextmanager
    def serve(file):
        code = "from cage_catalog.cli.main import main; main()"
        command = [sys.executable, "-c", code, "serve", str(file), "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield process.stdout.readline().strip(), process
            finally:
                process.terminate()

    return serve


@pytest.fixture(scope="session")
def formula_path(tmp_path_factory):
    """A catalogue in which the user's every name would be a formula in a spreadsheet."""
    folder = tmp_path_factory.mktemp("formulas")
    base = folder / "base.toml"
    base.write_text('name = "=1+1"\ndescription = "=2+2"\n[motifs]\nY = "a a a"\nI = "-a -a"\n')
    cage_ingest.ingest(folder / "cages.db", base, "5-15", workers=1)
    predict(folder / "cages.db", base, angle={"I": "70..80:10"}, sizes=10, name="=3+3", workers=1)
    return folder / "cages.db"


@pytest.fixture(scope="session")
def predicted_path(tmp_path_factory):
    """A catalogue with a scan, an awkwardly named mixture, and a mixture of molecules."""
    file = tmp_path_factory.mktemp("predictions") / "cages.db"
    for name, angle in (("bends", "0..90:30"), ("=a/b.c <i>&?#", 90)):
        predict(file, "XI", angle={"I": angle}, sizes="3-18", name=name, workers=1)
    ligand = "c1cncc(c1)C#Cc1cccc(c1)C#Cc1cccnc1"
    predict(file, "[Pd+2]", ligand, sizes="6-9", name="lantern", workers=1)
    return file


@pytest.fixture(scope="session")
def screened_path(tmp_path_factory):
    """A screen with awkward names, a row that cannot be read, and one that cannot react."""
    folder = tmp_path_factory.mktemp("screen")
    (folder / "aldehydes.smi").write_text("O=Cc1cc(C=O)cc(C=O)c1 tfb\nO=Cc1nc(C=O)nc(C=O)n1 tft\n")
    rows = [
        "name,smiles,price",
        "=en <b>,NCCN,=1+1",
        "pn,NCC(C)(C)N,20",
        "bad,C1,1",
        "alcohol,CCO,2",
    ]
    (folder / "amines.csv").write_text("\n".join(rows))
    lists = folder / "aldehydes.smi", folder / "amines.csv"
    with warnings.catch_warnings(action="ignore"):
        cage_ingest.screen(folder / "cages.db", *lists, name="=a/b <i>", sizes="5-10", workers=1)
    return folder / "cages.db"


@pytest.fixture
def old_path(tmp_path):
    """A catalogue of format 1."""
    script = Path(__file__).parents[1] / "release" / "format-1.sql"
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(script.read_text("utf-8"))
    return tmp_path / "old.db"
