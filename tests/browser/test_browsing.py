import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from cases import HOSTILE, design, part
from sites import sweep

LOADER = "safety/wheel-loader/"
FILE = f"{LOADER}technical-file/"
SECTIONS = [
    "hazards",
    "coverage",
    "specification",
    "concept",
    "functions",
    "parts",
    "fault-exclusions",
    "verifications",
    "traceability",
    "findings",
    "basis",
]
DETAILS = [
    "functions/SF-01",
    "functions/SF-03",
    "hazards/HZ-01",
    "components/CP-controller",
    "verifications/VR-04",
]
PAGES = [
    "safety/",
    "safety/crawler-excavator/",
    f"{LOADER}operator-manual/",
    FILE,
    *(f"{FILE}{name}/" for name in SECTIONS + DETAILS),
]
SOME_PAGES = [f"{FILE}traceability/", f"{FILE}functions/SF-03/"]
expect.set_options(timeout=20_000)


def follow(page, selector, text, heading):
    page.locator(f".sc {selector}", has_text=text).first.click()
    expect(page.locator(".sc h1")).to_contain_text(heading)


def walk_from_hazard_to_evidence_and_back(page):
    follow(page, "a", "SF-07", "SF-07")
    follow(page, "svg a", "Machine controller", "CP-controller")
    follow(page, "a", "VR-04", "VR-04")
    evidence = page.locator(".sc a", has_text="bench-results.xml").evaluate("link => link.href")
    follow(page, "a", "CP-controller", "CP-controller")
    follow(page, "a", "SF-07", "SF-07")
    follow(page, "h3 a", "HZ-04", "HZ-04")
    return evidence


# 14 hazards, of which HZ-04 and HZ-13 have two functions each.
MATRIX_ROWS = 16


@pytest.mark.parametrize("name", ["material", sweep("instant"), sweep("flat"), sweep("built-in")])
def test_from_hazard_to_evidence_and_back(site, open_page, name):
    page = open_page(f"{site(name)}{FILE}hazards/HZ-04/{'index.html' * (name == 'flat')}")
    evidence = walk_from_hazard_to_evidence_and_back(page)
    assert "test_watchdog_trips" in page.request.get(evidence).text()


@pytest.mark.parametrize(
    ("name", "field", "results"),
    [
        ("material", ".md-search__input", ".md-search-result"),
        sweep("built-in", "#mkdocs-search-query", "#mkdocs-search-results"),
    ],
)
@pytest.mark.parametrize(
    ("query", "title"), [("SF-07", "Lock out the boom"), ("EX-2100", "Orbital steering valve")]
)
def test_search_finds_an_id_and_a_part_number(site, open_page, name, field, results, query, title):
    page = open_page(site(name))
    page.wait_for_load_state("networkidle")
    if name == "built-in":
        page.get_by_role("link", name="Search").click()
    page.locator(field).press_sequentially(query, delay=50)
    expect(page.locator(results)).to_contain_text(title)


@pytest.mark.parametrize("name", ["material", sweep("instant"), sweep("built-in")])
def test_the_matrix_filters_and_sorts(site, open_page, name):
    page = open_page(site(name) + LOADER)
    follow(page, "a", "Traceability matrix", "Traceability matrix")
    rows = page.locator(".sc tbody tr:visible")
    expect(rows).to_have_count(MATRIX_ROWS)
    page.get_by_label("Filter this page").fill("hz-04 parked")
    expect(rows).to_have_count(2)
    expect(page.locator(".sc-filter span")).to_have_text(f"2 of {MATRIX_ROWS} rows")
    for first in ("SF-04", "SF-07"):
        page.locator(".sc th button", has_text="Function").click()
        expect(rows.first).to_contain_text(first)


def test_the_matrix_reads_without_javascript(site, open_page):
    page = open_page(f"{site('material')}{FILE}traceability/", java_script_enabled=False)
    assert (page.locator(".sc tbody tr:visible").count(), page.locator(".sc-filter").count()) == (
        MATRIX_ROWS,
        0,
    )


@pytest.mark.parametrize(
    ("name", "scheme", "paths"),
    [
        ("material", "light", SOME_PAGES),
        sweep("material", "light", PAGES),
        sweep("material", "dark", PAGES[1::4]),
        sweep("built-in", "light", PAGES[1::4]),
        sweep("built-in-dark", "dark", PAGES[1::4]),
    ],
)
def test_axe_finds_nothing_serious(site, open_page, name, scheme, paths):
    page, serious = open_page(site(name), color_scheme=scheme), []
    for path in paths:
        page.goto(site(name) + path)
        violations = Axe().run(page, context=".sc").response["violations"]
        serious += [
            (path, each["id"], each["nodes"][0]["html"][:200])
            for each in violations
            if each["impact"] in ("serious", "critical")
        ]
    assert serious == []


@pytest.mark.parametrize("paths", [SOME_PAGES, sweep(PAGES)])
def test_no_page_is_wider_than_a_phone(site, open_page, paths):
    page = open_page(site("material"), width=375)
    for path in paths:
        page.goto(site("material") + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path


@pytest.mark.parametrize("name", ["material", sweep("built-in-dark")])
def test_diagram_text_is_light_in_dark_mode_and_dark_in_print(site, open_page, name):
    page = open_page(f"{site(name)}{FILE}functions/SF-03/", color_scheme="dark")

    def brightness():
        return page.locator(".sc-block text").first.evaluate(
            "text => +getComputedStyle(text).fill.match(/\\d+/)[0]"
        )

    assert brightness() > 200
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})
    assert brightness() < 60
    assert page.locator(".sc-diagram").evaluate_all(
        "all => all.every(svg => svg.getBoundingClientRect().right <= 700)"
    )


@pytest.mark.parametrize("width", [1366, 375])
def test_the_first_screen_of_a_function_answers_four_questions(site, open_page, width):
    page = open_page(f"{site('material')}{FILE}functions/SF-08/", width=width)
    for words in ("Springs and oil pressure", "Required, MPLr", "Achieved, MPLa", "✓\u00a0Met"):
        expect(page.locator(".sc").get_by_text(words).first).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    ("theme", "field", "results"),
    [
        ("{name: material, font: false}", ".md-search__input", ".md-search-result"),
        sweep("{name: mkdocs, highlightjs: false}", "#mkdocs-search-query", "#mkdocs-search-results"),
    ],
)
def test_markup_stays_text_in_titles_navigation_and_search(
    site, open_page, project, tmp_path_factory, theme, field, results
):
    project.function(
        design("B", channel=[part(HOSTILE)]),
        title=f"Zebra {HOSTILE}",
        trigger="<img src=x onerror=console.error(1)>",
    )
    root = next(tmp_path_factory.getbasetemp().glob("sites*0"))
    shutil.copytree(project.configure(theme=theme).build(), root / results[1:])
    page = open_page(
        site("material").replace("material/site", results[1:]) + "safety/m/technical-file/functions/SF/"
    )
    page.on("dialog", lambda _: pytest.fail("A script ran"))
    assert HOSTILE in page.title()
    expect(page.locator("nav a, .navbar a", has_text="Zebra").first).to_contain_text(HOSTILE)
    page.wait_for_load_state("networkidle")
    if "mkdocs" in field:
        page.get_by_role("link", name="Search").click()
    page.locator(field).press_sequentially("zebra", delay=50)
    expect(page.locator(results)).to_contain_text(f"Zebra {HOSTILE}")


def test_text_stays_inside_its_block(open_page, project):
    names = [
        "Электрогидравлический распределитель рулевого управления",
        "ШИРОКИЙ ЩИТ ЖЮМ",
        "WWWW MMMM " * 4,
        "x" * 70,
    ]
    project.function(design(3, channel=[part(name, mttfd=114155, dc=99.0, qty=12) for name in names]))
    page = open_page((project.build() / "safety/m/technical-file/functions/SF/index.html").as_uri())
    overflowing = """blocks => blocks.filter(block => [...block.querySelectorAll('text')].some(
        text => text.getBBox().width > block.querySelector('polygon').getBBox().width
    )).map(block => block.textContent)"""
    assert (page.locator(".sc-block").count() > 4, page.locator(".sc-block").evaluate_all(overflowing)) == (
        True,
        [],
    )


@pytest.mark.sweep
def test_a_snapshots_site_opens_from_disk(open_page, project, cli):
    project.copy_sample().commit()
    assert cli("snapshot", "--machine", "wheel-loader", "--output", "s.zip").status == 0
    shutil.unpack_archive(project.folder / "s.zip", project.folder / "bag")
    page = open_page((project.folder / "bag/data/site/index.html").as_uri())
    follow(page, "a", "SF-04", "SF-04")
    follow(page, "h3 a", "HZ-04", "HZ-04")
    assert (
        "test_watchdog_trips"
        in Path(walk_from_hazard_to_evidence_and_back(page).removeprefix("file://")).read_text()
    )
    assert [
        each["id"]
        for each in Axe().run(page, options={"preload": False}).response["violations"]
        if each["impact"] in ("serious", "critical")
    ] == []
