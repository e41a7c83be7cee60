"""What must stay out of the site: the sources for operators, and what `exclude_docs` names."""

import logging
import shutil

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

from cases import design
from sites import Html, dead_links

FUNCTION = "safety/m/technical-file/functions/SF/index.html"
OPERATOR = "audience: operator"
pytestmark = pytest.mark.usefixtures("compiled_templates")
sweep = pytest.mark.sweep


@pytest.fixture
def case(project):
    project.write("evidence/report.txt", "Secret report")
    project.write("evidence/plan.svg", "<svg xmlns='http://www.w3.org/2000/svg'>Secret plan</svg>")
    project.record("components/c.md", id="CP", mttfd=100, source="Sheet", evidence=["report.txt"])
    project.function(
        design(3, channel=[{"component": "CP", "dc": 99}]), body="Secret working ![The plan](plan.svg)"
    )
    return project.configure(options=OPERATOR)


def leaks(site):
    assert (site / "safety/m/operator-manual/index.html").is_file()
    return [path.name for path in site.rglob("*") if path.is_file() and b"Secret" in path.read_bytes()]


def through_a_link(case):
    (case.folder.parent / "drive").symlink_to(case.folder)
    build(load_config(str(case.folder.parent / "drive/mkdocs.yml"), strict=True))
    return case.folder / "site"


class TestOperators:
    def test_cases_below_docs_in_a_project_reached_through_a_link(self, case):
        shutil.move(case.cases, case.folder / "docs/cases")
        case.configure(options=f"{OPERATOR}, cases_dir: docs/cases")
        assert leaks(through_a_link(case)) == []

    def test_a_cases_folder_that_is_a_link_into_docs(self, case):
        shutil.move(case.cases, case.folder / "docs/cases")
        case.cases.symlink_to("docs/cases")
        assert leaks(through_a_link(case)) == []

    def test_a_docs_folder_that_is_a_link(self, case):
        (case.folder / "docs").rename(case.folder / "content")
        (case.folder / "docs").symlink_to("content")
        shutil.move(case.cases, case.folder / "content/cases")
        assert leaks(case.configure(options=f"{OPERATOR}, cases_dir: docs/cases").build()) == []

    @pytest.mark.parametrize(
        ("name", "target"),
        [
            ("cases", ""),
            pytest.param("machine", "m", marks=sweep),
            pytest.param("files", "m/evidence", marks=sweep),
            ("page.md", "m/functions/SF.md"),
            pytest.param("other.txt", "m/evidence/report.txt", marks=sweep),
        ],
    )
    def test_a_link_in_docs(self, case, name, target):
        (case.folder / "docs" / name).symlink_to(case.cases / target)
        assert leaks(case.build()) == []

    def test_a_second_name_that_is_no_symbolic_link(self, case):
        (case.folder / "docs/other.txt").hardlink_to(case.cases / "m/evidence/report.txt")
        assert leaks(case.build()) == []

    def test_a_record_that_is_a_link_into_docs(self, case):
        (case.cases / "m/functions/SF.md").rename(case.folder / "docs/brake.md")
        (case.cases / "m/functions/SF.md").symlink_to(case.folder / "docs/brake.md")
        assert leaks(case.build()) == []

    def test_the_library_beside_a_single_machine(self, case):
        case.record("../library/components/l.md", "Secret notes", id="LIB", mttfd=100, source="Sheet")
        shutil.move(case.cases, case.folder / "docs/cases")
        assert leaks(case.configure(options=f"{OPERATOR}, cases_dir: docs/cases/m").build()) == []

    def test_evidence_kept_in_docs_and_the_authors_renamed_copy(self, case, caplog):
        caplog.set_level(logging.INFO)
        (case.cases / "m/evidence/report.txt").rename(case.folder / "docs/report.txt")
        case.edit("m/components/c.md", "report.txt", "docs/report.txt")
        shutil.copy(case.cases / "m/evidence/plan.svg", case.folder / "docs/for-operators.svg")
        assert leaks(case.build()) == ["for-operators.svg"]
        assert "report.txt belongs to the safety case, and is not published" in caplog.text

    @pytest.mark.parametrize(
        ("event", "action", "warns"),
        [
            ("files(files, config)", "files.append(File.generated(config, 'a.md', abs_src_path=SF))", False),
            (
                "files(files, config)",
                "files.append(File.generated(config, 'a.md', content=Path(SF).read_text()))",
                False,
            ),
            ("pre_build(config)", "shutil.copytree(CASES, config.docs_dir + '/raw')", False),
            ("post_build(config)", "shutil.copytree(CASES, config.site_dir + '/raw')", True),
            ("post_build(config)", "Path(config.site_dir, 'raw').symlink_to(CASES)", True),
        ],
    )
    def test_a_hook_that_adds_or_copies_the_sources(self, case, caplog, event, action, warns):
        (case.folder / "hook.py").write_text(
            "import shutil\nfrom pathlib import Path\nfrom mkdocs.plugins import event_priority\n"
            f"from mkdocs.structure.files import File\nCASES = {str(case.cases)!r}\n"
            f"SF = CASES + '/m/functions/SF.md'\n@event_priority(-100)\ndef on_{event}:\n    {action}\n"
        )
        hooks = f"hooks: [{(case.folder / 'hook.py').as_posix()}]"
        site = case.configure(hooks, options=OPERATOR).build(strict=False)
        assert (leaks(site), (site / "raw/m/machine.md").exists()) == ([], False)
        assert ("was removed from the site" in caplog.text) == warns
        assert "Secret working" in (case.cases / "m/functions/SF.md").read_text()


def test_a_full_site_has_no_raw_records_but_keeps_an_authors_link_to_evidence(case):
    shutil.move(case.cases, case.folder / "docs/cases")
    (case.folder / "docs/plan.svg").symlink_to("cases/m/evidence/plan.svg")
    site = through_a_link(case.configure(options="cases_dir: docs/cases"))
    assert ((site / "cases").exists(), (site / "plan.svg").is_file()) == (False, True)


class TestExclusion:
    @pytest.mark.parametrize("setting", ["exclude_docs", pytest.param("draft_docs", marks=sweep)])
    @pytest.mark.parametrize(
        ("pattern", "gone", "kept"),
        [
            ("technical-file/", "safety/m/technical-file", "safety/m/operator-manual"),
            pytest.param("/safety/index.md", "safety/index.html", FUNCTION, marks=sweep),
            ("/safety/m/technical-file/functions/SF/", FUNCTION, "safety/m/technical-file/functions"),
            pytest.param("/safety/", "safety", "index.html", marks=sweep),
        ],
    )
    def test_pages_leave_no_entry_and_no_link(self, case, setting, pattern, gone, kept):
        nav = f"nav: [index.md, {{Cases: [safety/index.md]}}, {FUNCTION.replace('.html', '.md')}]"
        case.configure(f"{setting}: {pattern}\nsite_url: https://example.org/\n{nav}")
        (case.folder / "docs/index.md").write_text("# Home\n\nSee [[SF]].\n\n[[diagram SF]]\n")
        site = case.build()
        assert ((site / gone).exists(), (site / kept).exists(), dead_links(site)) == (False, True, [])
        assert "See SF." in Html(site / "index.html").text
        address = gone.removesuffix("index.html").rstrip("/")
        assert f'"{address}/"' not in (site / "search/search_index.json").read_text()
        assert f"org/{address}/<" not in (site / "sitemap.xml").read_text()

    def test_a_page_whose_whole_section_is_gone_has_no_dead_breadcrumb(self, case):
        patterns = "exclude_docs: |\n  /safety/m/technical-file/**/index.md\n  !**/CP/index.md"
        site = case.configure(patterns, theme="{name: material, features: [navigation.path]}").build()
        (page,) = (site / "safety/m/technical-file").rglob("*.html")
        assert ("Technical file" in Html(page).text, dead_links(site)) == (False, [])

    def test_evidence_is_named_but_not_copied(self, case):
        site = case.configure("exclude_docs: |\n  *.txt\n  *.svg").build()
        assert ([*site.rglob("report.txt"), *site.rglob("plan.svg")], dead_links(site)) == ([], [])
        assert "report.txt" in Html(site / "safety/m/technical-file/components/CP/index.html").text
        assert "[image not shown: The plan]" in Html(site / FUNCTION).text

    def test_evidence_in_an_excluded_folder_of_docs_unless_that_holds_the_cases(self, case):
        (case.folder / "docs/private").mkdir()
        (case.cases / "m/evidence/report.txt").rename(case.folder / "docs/private/report.txt")
        case.edit("m/components/c.md", "report.txt", "docs/private/report.txt")
        shutil.move(case.cases, case.folder / "docs/cases")
        site = case.configure("exclude_docs: |\n  /private/\n  /cases/", "cases_dir: docs/cases").build()
        assert [len(list(site.rglob(name))) for name in ("report.txt", "plan.svg")] == [0, 1]
        assert dead_links(site) == []

    def test_an_excluded_page_does_not_take_our_address(self, case):
        (case.configure("exclude_docs: safety.md").folder / "docs/safety.md").write_text("Mine")
        assert "Levels met" in Html(case.build() / "safety/index.html").text

    def test_drafts_are_shown_only_under_serve(self, case):
        assert not (case.configure("draft_docs: functions/").build() / FUNCTION).exists()
        config = load_config(str(case.folder / "mkdocs.yml"))
        config.plugins.on_startup(command="serve", dirty=False)
        try:
            build(config, serve_url="http://127.0.0.1/")
        finally:
            # MkDocs keeps the plugin for the next build in this process.
            config.plugins.on_startup(command="build", dirty=False)
        site = case.folder / "site"
        assert ("DRAFT" in Html(site / FUNCTION).text, dead_links(site)) == (True, [])
        assert "technical-file/functions/SF/" in Html(site / "safety/m/index.html").links


def test_a_dirty_build_does_not_pass_off_the_technical_file_as_an_operators_site(case, caplog):
    case.configure().build()
    with pytest.raises(Abort):
        build(load_config(str(case.configure(options=OPERATOR).folder / "mkdocs.yml")), dirty=True)
    assert "Build without --dirty" in caplog.text
