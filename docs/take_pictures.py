"""Take the manual's pictures of the pages: `python docs/take_pictures.py cages.db`.

The catalogue needs the mixtures and the screen that `make demo` names. Chromium must be on PATH.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

WIDTH = 1280
#: Each picture's address within the catalogue, any link to follow from there, and its height.
PICTURES = {
    "screenshot": ("-/mixture/Pd+and+furan+ligand", None, 1034),
    "molecule": ("-/mixture/CC3", "See the winner's atoms", 830),
    "screen": ("-/screen/imines", None, 1010),
    "gallery": ("cages?base=XI&size=18&_view=gallery", None, 782),
}
ALL_DRAWN = "!document.querySelector('.viewer:not([data-ready])')"


def take_pictures(home):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(reduced_motion="reduce")
        for name, (address, link, height) in PICTURES.items():
            page.set_viewport_size({"width": WIDTH, "height": height})
            page.goto(f"{home}/{address}")
            if link:
                page.goto(page.get_by_role("link", name=link).evaluate("link => link.href"))
            page.wait_for_function(ALL_DRAWN)
            page.wait_for_load_state("networkidle")
            page.screenshot(path=Path(__file__).with_name(f"{name}.png"))


if __name__ == "__main__":
    file = Path(sys.argv[1])
    command = [Path(sys.executable).with_name("cages"), "serve", file, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            take_pictures(server.stdout.readline().strip() + file.stem)
        finally:
            server.terminate()
