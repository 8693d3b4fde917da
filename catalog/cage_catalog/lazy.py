"""Public names that are imported on first use, so that every command starts quickly."""

import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

_INDENTED_IMPORT = re.compile(r"^ +from (\S+) import (\([^)]*\)|.*)", re.MULTILINE)


def on_demand(package: str, file: str) -> Callable[[str], object]:
    """Make a package's `__getattr__`, which carries out its imports under `if TYPE_CHECKING`."""
    imports = _INDENTED_IMPORT.findall(Path(file).read_text("utf-8"))
    modules = {name: module for module, names in imports for name in re.findall(r"\w+", names)}

    def look_up(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(modules[name]), name)

    return look_up
