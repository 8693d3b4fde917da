"""The pages in real Chromium, served by `cages serve`."""

import json
import os
import shutil

import pytest

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 850}},
    "phone": {"viewport": {"width": 375, "height": 720}, "has_touch": True, "is_mobile": True},
}
# What the canvas shows once the next frame has been painted.
PAINTED = """canvas => new Promise(done =>
  requestAnimationFrame(() => requestAnimationFrame(() => done(canvas.toDataURL()))))"""


@pytest.fixture(scope="module")
def browser(need):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CAGES_REQUIRE_EXTRAS") else pytest.skip
        give_up("the browser tests need chromium on PATH")
    with need("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def address(browser, serving, request):
    with serving(request.getfixturevalue(getattr(request, "param", "path"))) as (address, _):
        yield address


@pytest.fixture
def page(browser, address, request):
    """A tab on the home page. The test fails on a console error or a request to anywhere else."""
    screen = SCREENS[getattr(request, "param", "desktop")]
    context = browser.new_context(reduced_motion="reduce", **screen)
    context.set_default_timeout(20_000)
    page, faults = context.new_page(), []

    def keep_inside(route):
        faults.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith(address), keep_inside)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(address)
    yield page
    context.close()
    assert faults == []


def fits(page):
    page.wait_for_load_state()
    width = page.evaluate("document.documentElement.scrollWidth")
    return width <= page.viewport_size["width"]


def canvas_of(page):
    canvas = page.locator(".viewer[data-ready] canvas").first
    canvas.scroll_into_view_if_needed()
    return canvas


@pytest.mark.parametrize("page", SCREENS, indirect=True)
def test_from_home_through_facets_to_a_download(page):
    assert fits(page)
    page.get_by_role("link", name="Browse all cages").click()
    for column, value in (("base", "YI"), ("size", "10"), ("point_group", "Td")):
        assert fits(page)
        if not page.locator(".drawer").is_visible():
            page.get_by_text("Facets and filters").click()
        entry = page.locator(f"#facet-{column} a").filter(has=page.get_by_text(value, exact=True))
        if not entry.is_visible():
            page.locator(f"#facet-{column} summary").click()
        entry.click()
        page.wait_for_url(f"**{column}={value}")
    assert page.locator("h1").inner_text() == "1 cage"
    page.locator(".card img").scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('.card img').naturalWidth > 0")
    page.locator(".card > a").click()

    canvas = canvas_of(page)
    assert fits(page)
    before, box = canvas.evaluate(PAINTED), canvas.bounding_box()
    assert canvas.evaluate(PAINTED) == before
    page.mouse.move(box["x"] + 60, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 130, box["y"] + 120, steps=3)
    page.mouse.up()
    assert canvas.evaluate(PAINTED) != before

    with page.expect_download() as download:
        page.locator(".downloads a").first.click()
    (cage,) = json.loads(download.value.path().read_text())
    assert (cage["point_group"], cage["size"]) == ("Td", 10)
    assert download.value.suggested_filename == f"YI-{cage['signature']}.json"


def test_the_keyboard_turns_the_cage_and_switches_the_layers(page, address, sql):
    page.goto(f"{address}cages/cages/{sql('select id from cages where size = 9 and chiral')[0][0]}")
    canvas = canvas_of(page)
    pictures = [canvas.evaluate(PAINTED)]
    canvas.press("ArrowRight")
    assert canvas.evaluate(PAINTED) != pictures[0]
    canvas.press("Home")
    assert canvas.evaluate(PAINTED) == pictures[0]
    layers = {"class": "classes", "sparsest cut": "cut", "largest face": "face", "ports": "ports"}
    for label, name in layers.items():
        layer = page.locator(f"[data-layer={name}]").first
        assert not layer.is_visible()
        page.get_by_label(label, exact=True).press("Space")
        assert layer.is_visible()
        pictures.append(canvas.evaluate(PAINTED))
    assert len(set(pictures)) == 5
    page.goto(page.url)
    assert canvas_of(page).evaluate(PAINTED) == pictures[-1]
    page.get_by_label("spin").check()
    assert len({canvas.evaluate(PAINTED) for _ in range(3)}) == 3


@pytest.mark.parametrize("page", SCREENS, indirect=True)
def test_picks_from_several_pages_are_compared(page, address):
    for place in ("cages?base=XY", "most_symmetric?base=XI&limit=2", "-/base/YVV"):
        page.goto(f"{address}cages/{place}")
        assert fits(page)
        page.locator(".pick input").first.check()
    page.get_by_role("button", name="Compare").click()
    page.wait_for_function("document.querySelectorAll('.viewer[data-ready]').length == 3")
    assert fits(page)
    assert page.get_by_role("row", name="Base XY XI YVV").is_visible()


@pytest.mark.parametrize("page", SCREENS, indirect=True)
def test_the_results_of_sql_are_compared_and_the_controls_filter(page, address):
    page.goto(f"{address}cages/-/shapes")
    page.get_by_role("link", name="SQL", exact=True).click()
    page.wait_for_url("**/-/sql")
    assert fits(page)
    for number in range(3):
        page.locator(".pick input").nth(number).check()
    page.get_by_role("button", name="Compare").click()
    page.wait_for_function("document.querySelectorAll('.comparison thead th').length == 3")

    page.goto(f"{address}cages/cages?base=YI&size=10")
    if not page.locator(".drawer").is_visible():
        page.get_by_text("Facets and filters").click()
    page.get_by_label("Environments").fill("I=1")
    page.get_by_role("button", name="Filter", exact=True).click()
    page.wait_for_url("**_environments=I*")
    assert page.locator("h1").inner_text() == "1 cage" and fits(page)


def test_the_keyboard_walks_the_plot(page, address):
    page.goto(f"{address}cages/-/base/YI")
    stop = page.locator(".plot a[tabindex='0']")
    first = stop.get_attribute("href")
    stop.press("ArrowUp")
    assert stop.get_attribute("href") != first
    cages = page.locator(".readout").inner_text().split(":")[0]
    page.keyboard.press("Enter")
    page.wait_for_url("**entrance=*")
    assert page.locator("h1").inner_text() == cages


@pytest.mark.parametrize("address", ["predicted_path"], indirect=True)
@pytest.mark.parametrize("page", SCREENS, indirect=True)
def test_from_a_mixture_to_its_molecule_and_through_a_scan(page, address):
    assert fits(page)
    page.get_by_role("link", name="lantern").click()
    canvas = canvas_of(page)
    before = canvas.evaluate(PAINTED)
    canvas.press("ArrowDown")
    assert canvas.evaluate(PAINTED) != before and fits(page)

    page.get_by_role("link", name="See the winner's atoms").click()
    page.locator(".atoms [data-ready]").wait_for(timeout=120_000)
    assert "138 atoms" in page.locator(".atoms figcaption").inner_text()
    assert page.locator(".record .formula b").inner_text() == "C80H48N8Pd24+"
    assert fits(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="XYZ", exact=True).click()
    assert download.value.path().read_text().split()[0] == "138"

    page.goto(f"{address}cages/-/mixture/bends")
    assert fits(page)
    page.locator(".plot a[tabindex='0']").last.press("ArrowLeft")
    assert page.locator(".readout").last.inner_text().startswith("60°: X₃I₆")
    page.keyboard.press("Enter")
    page.wait_for_url("**bends+at+60")


@pytest.mark.parametrize("address", ["screened_path"], indirect=True)
@pytest.mark.parametrize("page", SCREENS, indirect=True)
def test_from_a_screen_to_a_host_for_a_guest(page, address):
    page.get_by_role("link", name="See the grid").click()
    page.get_by_label("Colour by").get_by_role("link", name="cavity").click()
    page.wait_for_url("**colour=cavity")
    assert fits(page)
    if not page.locator(".drawer").is_visible():
        page.get_by_text("Facets and filters").click()
    page.get_by_label("Guest, as SMILES").fill("C1CCCCC1")
    page.get_by_label("Fills ≥ %").fill("10")
    page.get_by_role("button", name="Find hosts").click()
    page.wait_for_url("**colour=cavity&guest=*")
    assert fits(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="as one SDF").click()
    rows = page.locator(".candidates tbody tr")
    assert download.value.path().read_text().count("$$$$") == rows.count() > 0
