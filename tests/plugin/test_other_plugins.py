import json
import re
from functools import partial

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config

from cases import HOSTILE, design, part
from mkdocs_safety_case.plugin import events
from sites import Html, dead_links

FUNCTION = "safety/m/technical-file/functions/SF/index.html"
LANGUAGES = (
    "[{locale: en, name: English, default: true}, "
    "{locale: de, name: Deutsch, nav_translations: {Safety cases: Nachweise}}]"
)
DATES = "git-revision-date-localized: {enable_creation_date: true, enable_parallel_processing: false}"
POST = (
    "---\ndate: 2024-05-06\ncategories: [Brakes]\n---\n# News of [[SF]]\n\n"
    "See [[SF]] and [[CP]], not `[[SF]]`.\n\n[[diagram SF]]\n\n<!-- more -->\n\nThe rest.\n"
)
pytestmark = pytest.mark.usefixtures("compiled_templates")
sweep = pytest.mark.sweep
either_order = pytest.mark.parametrize(
    "first", [pytest.param(True, marks=sweep), False], ids=["ours first", "ours last"]
)
either_address = pytest.mark.parametrize(
    "flat", [False, pytest.param(True, marks=sweep)], ids=["folders", "flat"]
)


@pytest.fixture
def case(project):
    project.write("evidence/plan.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>")
    project.write("evidence/notes.md", "Notes")
    project.record("components/c.md", id="CP", mttfd=100, source="Data sheet", evidence=["notes.md"])
    project.function(
        design(3, channel=[{"component": "CP", "dc": 99, "tag": "K1"}]), body="![Plan](plan.svg)"
    )
    return project.configure()


def write(project, pages):
    for name, text in pages.items():
        (project.folder / "docs" / name).parent.mkdir(parents=True, exist_ok=True)
        (project.folder / "docs" / name).write_text(text, encoding="utf-8")


def beside(project, *others, first=True, flat=False, settings="", options="", strict=True):
    ours = f"safety-case: {{{options}}}"
    plugins = "".join(f"  - {each}\n" for each in ([ours, *others] if first else [*others, ours]))
    (project.folder / "mkdocs.yml").write_text(
        "site_name: Test\nsite_url: https://example.org/\ntheme: {name: material, font: false}\n"
        f"use_directory_urls: {not flat}\nplugins:\n  - search\n{plugins}{settings}\n"
    )
    config = load_config(str(project.folder / "mkdocs.yml"), strict=strict)
    config.plugins.on_startup(command="build", dirty=False)
    build(config)
    return project.folder / "site"


def dead(site):
    """Without the links from the server's root, which are the other plugins' own."""
    return [link for link in dead_links(site) if ": /" not in link]


def targets(page):
    """The files that a page's links lead to."""
    paths = [(page.parent / link.partition("#")[0]).resolve() for link in Html(page).links]
    return [path / "index.html" if path.is_dir() else path for path in paths]


def last_changed(site):
    entries = re.findall(
        r"<loc>https://example.org/(.*?)</loc>\s*(?:<lastmod>(.*?)<)?", (site / "sitemap.xml").read_text()
    )
    return dict(entries)


class TestLanguages:
    @either_order
    @pytest.mark.parametrize(
        ("structure", "flat"),
        [
            ("folder", False),
            ("suffix", True),
            pytest.param("suffix", False, marks=sweep),
            pytest.param("folder", True, marks=sweep),
        ],
    )
    def test_each_language_has_our_pages_and_links_to_its_own(self, case, structure, first, flat):
        (case.folder / "docs/index.md").unlink()
        names = ("index.md", "index.de.md") if structure == "suffix" else ("en/index.md", "de/index.md")
        write(case, {name: f"# {name}\n\n[[CP]]\n\n[[diagram SF]]\n" for name in names})
        i18n = f"i18n: {{docs_structure: {structure}, languages: {LANGUAGES}}}"
        site = beside(case, i18n, first=first, flat=flat)
        assert dead(site) == []
        for folder, title in ((site, "Safety cases"), (site / "de", "Nachweise")):
            assert title in Html(folder / "index.html").text
            assert folder / "safety/m/technical-file/components/CP/index.html" in targets(
                folder / "index.html"
            )
            assert "✓ Met" in Html(folder / FUNCTION).text
        assert site / "de" / FUNCTION in targets(site / FUNCTION)
        assert site / FUNCTION in targets(site / "de" / FUNCTION)
        assert len(list(site.rglob("plan.svg"))) == 1
        assert f"de/safety/m/{'index.html' if flat else ''}" in last_changed(site)

    def test_a_nav_and_a_language_without_a_home_page(self, case):
        write(case, {"guide.de.md": "# Anleitung\n", "guide.md": "# Guide\n"})
        i18n = f"i18n: {{fallback_to_default: false, languages: {LANGUAGES}}}"
        site = beside(case, i18n, settings="nav: [{Cases: safety/index.md}, guide.md]", strict=False)
        assert ("Levels met" in Html(site / "de/index.html").text, dead(site)) == (True, [])
        assert "Levels met" not in Html(site / "index.html").text


class TestPrintPage:
    @either_order
    @either_address
    def test_it_has_every_page_and_every_link_works(self, case, first, flat):
        case.function(design(3, id="Блок"), id="Функция-1.2", title=HOSTILE)
        write(case, {"index.md": "# Home\n\n[[CP]] [[Блок]]\n\n[[diagram SF]]\n"})
        # That plugin warns unless it is the last.
        site = beside(case, "print-site", first=first, flat=flat, strict=first)
        page = Html(site / ("print_page.html" if flat else "print_page/index.html"))
        # Its own table of contents does not quote the % in an id, which browsers forgive.
        assert [link for link in dead(site) if "functions-%d0" not in link] == []
        assert ["Data sheet" in page.text, HOSTILE in page.text, "[[" in page.text] == [True, True, False]
        in_diagrams = re.findall(r"xlink:href=.(.)", page.source)
        assert set(in_diagrams) == {"#"}
        assert len(page.ids) == len(set(page.ids))

    def test_a_long_register_is_printed_whole(self, project, monkeypatch):
        monkeypatch.setattr(events, "Publication", partial(events.Publication, rows_per_page=2))
        parts = [part(f"P{number}", b10d=1000, nop=100) for number in range(5)]
        project.configure().function(design("B", channel=parts), mplr="QM")
        site = beside(project, "print-site", options="audience: operator")
        text = Html(site / "print_page/index.html").text
        assert ([text.count(f"Replace: P{number}") for number in range(5)], dead(site)) == ([1] * 5, [])

    def test_a_page_that_is_not_printed_is_linked_in_the_site(self, case):
        site = beside(case, "print-site: {exclude: [safety/m/technical-file/components/]}")
        page = site / "print_page/index.html"
        assert site / "safety/m/technical-file/components/CP/index.html" in targets(page)
        assert ("CP Used in" in Html(page).text, dead(site)) == (False, [])


class TestDates:
    @pytest.fixture
    def committed(self, case, monkeypatch):
        for name in ("GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"):
            monkeypatch.setenv(name, "2020-02-03T12:00:00Z")
        (case.folder / ".gitignore").write_text("mkdocs.yml\n")
        case.commit()
        return case

    @either_order
    def test_our_pages_give_the_commits_date_and_not_the_builds(self, committed, first):
        site = beside(committed, DATES, first=first)
        assert "February 3, 2020" in Html(site / "index.html").text
        page = Html(site / FUNCTION)
        assert ("git-revision-date" in page.source, "of 2020-02-03" in page.text) == (False, True)
        assert {date for url, date in last_changed(site).items() if "safety" in url} == {"2020-02-03"}

    def test_uncommitted_changes_have_no_date(self, committed):
        committed.edit("m/functions/SF.md", "Stopped", "Halted")
        assert last_changed(beside(committed))["safety/m/"] == ""


@either_order
def test_the_lightbox_opens_our_images(case, first):
    write(case, {"index.md": '# Home\n\n[[SF]] `<a href="sc:x">`\n'})
    site = beside(case, "glightbox", first=first)
    assert re.search(r'<a class="glightbox"[^>]* href="[^"]*/plan\.svg"', Html(site / FUNCTION).source)
    assert ('<a href="sc:x">' in Html(site / "index.html").text, dead(site)) == (True, [])
    assert "<svg" not in (site / "search/search_index.json").read_text()


class TestBlog:
    @either_order
    @either_address
    def test_excerpts_link_and_embed(self, case, first, flat):
        write(case, {"blog/index.md": "# Blog\n", "blog/posts/news.md": POST})
        site = beside(case, "blog: {blog_toc: true}", first=first, flat=flat)
        pages = list((site / "blog").rglob("*.html"))
        # The index, the archive, the category and the post.
        assert (len(pages), dead(site)) == (4, [])
        for page in pages:
            text = Html(page).text
            assert [text.count("[["), "News of SF" in text, "Channel 2" in text] == [1, True, True]
            assert site / "safety/m/technical-file/components/CP/index.html" in targets(page)
        found = json.loads((site / "search/search_index.json").read_text())["docs"]
        assert [entry["title"] for entry in found if "News" in entry["title"]] == ["News of SF"]

    def test_an_operators_excerpt_embeds_nothing(self, case):
        write(case, {"blog/index.md": "# Blog\n", "blog/posts/news.md": POST})
        site = beside(case, "blog", options="audience: operator")
        page = Html(site / "blog/index.html")
        assert "../safety/m/operator-manual/#function-SF" in page.links
        assert ("Channel" in page.text, dead(site)) == (False, [])

    def test_an_unknown_id_is_reported_once(self, case, caplog):
        write(case, {"blog/index.md": "# Blog\n", "blog/posts/news.md": POST.replace("CP", "NOPE")})
        beside(case, "blog", strict=False)
        assert caplog.text.count("news.md:7: [[NOPE]] names no record") == 1


def test_a_mention_in_a_heading_is_named_in_titles_and_contents(case):
    write(case, {"guide.md": "# On [[SF]]\n\n## And [[m/CP]]\n"})
    site = beside(case)
    assert "On SF" in Html(site / "index.html").text
    assert ("[[" in Html(site / "guide/index.html").text, dead(site)) == (False, [])


@sweep
def test_all_of_them_together(case):
    write(case, {"index.md": "# Home\n\n[[SF]]\n", "index.de.md": "# Start\n\n[[SF]]\n"})
    case.commit()
    site = beside(case, f"i18n: {{languages: {LANGUAGES}}}", DATES, "glightbox", "print-site")
    assert ("Data sheet" in Html(site / "print_page/index.html").text, dead(site)) == (True, [])
