"""Every benchmark, one after another, each in its own process. Run it on an idle machine."""

import os
import platform
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path


def main() -> list[str]:
    """Run the benchmarks, and list those that missed a target."""
    versions = f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {versions}")
    # As after an ordinary install, the modules are compiled to bytecode once.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        catalogue = str(Path(folder, "jvv.db"))
        for name, *arguments in (
            ["storage", catalogue],
            ["generation"],
            ["best"],
            ["paper_tables", "--up-to", "15"],
            ["selection", catalogue],
            ["identify", catalogue],
            ["pages", catalogue],
            ["drawing"],
            ["symmetry"],
            ["isomers"],
            ["prediction"],
            ["molecules"],
            ["screening"],
            ["outcomes"],
        ):
            print(f"\n== {name}", flush=True)
            script = Path(__file__).with_name(f"{name}.py")
            if subprocess.run([sys.executable, script, *arguments], check=False).returncode:
                missed.append(name)
    return missed


if __name__ == "__main__":
    failures = main()
    sys.exit(f"\nA target was missed in: {', '.join(failures)}" if failures else 0)
