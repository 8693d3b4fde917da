"""The addresses of a catalogue's pages. plugin/routes.py has the patterns that match them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from datasette.utils import tilde_encode

from cage_catalog.cage import Cage

#: Datasette serves a plugin's static files under the name of its distribution.
STATIC = "cage-catalog"


@dataclass(frozen=True)
class Links:
    """Makes the address of each page, named after it."""

    #: `datasette.urls`.
    urls: Any
    database: str

    def home(self) -> str:
        return self._home

    @cached_property
    def _home(self) -> str:
        return str(self.urls.database(self.database))

    def table(self, table: str, /, **filters: object) -> str:
        return f"{self.urls.table(self.database, table)}{query_string(filters.items())}"

    def gallery(self, **filters: object) -> str:
        return self.table("cages", **filters, _view="gallery")

    def base(self, base: str, **options: object) -> str:
        return f"{self.home()}/-/base/{tilde_encode(base)}{query_string(options.items())}"

    def cage(self, base: str, signature: str, mixture: str | None = None) -> str:
        address = f"{self.home()}/-/cage/{tilde_encode(base)}/{signature}"
        return f"{address}{query_string([('mixture', mixture)])}"

    def thumbnail(self, base: str, signature: str) -> str:
        return f"{self.cage(base, signature)}/thumbnail.svg"

    def scene(self, base: str, signature: str) -> str:
        return f"{self.cage(base, signature)}/scene.json"

    def download(self, base: str, signature: str, format_name: str) -> str:
        return f"{self.cage(base, signature)}/download/{format_name}"

    def fit(self, cage: Cage, mixture: str | None) -> str:
        """Return the address of a cage's page, showing it as this mixture would make it."""
        return self.of_cage(cage, "", mixture=mixture)

    def model(self, cage: Cage, mixture: str) -> str:
        return self.of_cage(cage, "/fit.json", mixture=mixture)

    def of_cage(self, cage: Cage, tail: str, /, **arguments: object) -> str:
        """Return the address of a cage's page, or with a `tail` such as `/atoms.json` one below."""
        return f"{self.cage(cage.base.name, cage.signature)}{tail}{query_string(arguments.items())}"

    def mixture(self, name: str) -> str:
        """Return the address of a mixture or of a scan."""
        return f"{self.home()}/-/mixture/{tilde_encode(name)}"

    def screen(self, name: str) -> str:
        return f"{self.home()}/-/screen/{tilde_encode(name)}"

    def block(self, mixture: str, motif: str) -> str:
        return f"{self.mixture(mixture)}/block/{tilde_encode(motif)}.svg"

    def shapes(self) -> str:
        return f"{self.home()}/-/shapes"

    def shape_thumbnail(self, size: int, name: str) -> str:
        return f"{self.shapes()}/{size}/{tilde_encode(name)}.svg"

    def compare(self, *keys: str) -> str:
        """Return the address of a comparison. Each key comes from `pick_key`."""
        return f"{self.home()}/-/compare{query_string(('cage', key) for key in keys)}"

    def find(self) -> str:
        return f"{self.home()}/-/find"

    def sql(self, mixture: str | None = None) -> str:
        return f"{self.home()}/-/sql{query_string([('mixture', mixture)])}"


def pick_key(base: str, signature: str, mixture: str | None = None) -> str:
    """Return `BASE/SIGNATURE` or `BASE/SIGNATURE@MIXTURE`, by which a comparison knows a cage."""
    return f"{base}/{signature}@{tilde_encode(mixture)}" if mixture else f"{base}/{signature}"


def query_string(arguments: Iterable[tuple[str, object]]) -> str:
    """Return `?name=value&...` without the values that are None."""
    given = [(name, value) for name, value in arguments if value is not None]
    return f"?{urlencode(given)}" if given else ""
