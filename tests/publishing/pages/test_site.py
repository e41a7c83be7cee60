import hashlib
import json
import re
import shutil

import pytest
from mkdocs.exceptions import Abort

from cases import HOSTILE, Project, bought, design, graph, hazard, mechanical, part
from mkdocs_safety_case.assessment.analysis import headroom
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.diagrams import engine
from mkdocs_safety_case.publishing.pages.publication import Publication
from sites import Html, dead_links, sweep
from technical_files import words_of

LOADER = "safety/wheel-loader"
FUNCTION = "safety/m/technical-file/functions/SF/index.html"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("sample")).copy_sample().configure()
    project.commit("Write the sample")
    return project.build()


def test_the_sample_builds_strictly_with_no_dead_link_and_no_id_twice(sample):
    assert dead_links(sample) == []
    for path in (
        "safety",
        LOADER,
        f"{LOADER}/operator-manual",
        f"{LOADER}/technical-file",
        f"{LOADER}/technical-file/functions/SF-07",
    ):
        ids = Html(sample / path / "index.html").ids
        assert len(ids) == len(set(ids))


def test_the_sample_uses_every_kind_of_design(project):
    machine = project.copy_sample().assess().assessment.machines[1]
    subsystems = [result for function in machine.functions.values() for result in function.subsystems]
    assert {result.category for result in subsystems} == {None, "B", "1", "2", "2M", "3", "4"}
    assert {result.kind for result in subsystems} == {
        "designed",
        "bought-in",
        "parallel",
        "excluded",
        "exempt",
    }
    assert (any(result.hsr for result in subsystems), machine.confirmations, machine.reviews) == (
        True,
        {},
        {},
    )


@pytest.mark.parametrize(
    ("page", "texts"),
    [
        (
            "",
            [
                "SF-07 Lock out the boom and bucket c d ✓ Met",
                "SF-01 Steer with the steering wheel d (overall e) d",
                "3 waived warnings",
            ],
        ),
        (
            "technical-file/functions/SF-08",
            ["Waived warnings", "Open for SF-08: environment", "25 / 25 Immunity tested"],
        ),
        (
            "technical-file/fitted",
            [
                "A1 Machine controller CP-controller Behind the seat – – SF-02 ✓ Met SF-06 ✓ Met SF-07 ✓ Met",
                # 400000 / 40000 operations a year, at 220 × 8 h.
                "K2 Power relay CP-relay Fuse box 40000 Every 10 years or 17600 operating hours",
            ],
        ),
        ("technical-file/basis", ["The machine is on rule set 2."]),
        (
            "technical-file/functions/SF-07",
            [
                "B10d 400000 / (0.1 × nop 40000). T10d 10 years",
                "Score 90",
                "1 level above the MPLr",
                "Write the sample",
            ],
        ),
        ("technical-file/functions/SF-05", ["SF-04 has the higher MPLr and governs the safe state"]),
        ("technical-file/functions/SF-01", ["t / (100 − q) × 100 = 90 / (100 − 10) × 100"]),
        (
            "technical-file/hazards",
            ["Traffic S3 F1 P2 Risk graph of ISO/TS 15998-2 e The machine could cross"],
        ),
        ("technical-file/hazards/HZ-04", ["Guarded by SF-04, SF-07", "S2 F1 P1 gives b; S2 F1 P2 gives c"]),
        (
            "technical-file/parts",
            [
                "Machine controller CP-controller A1 – EX-1001 "
                "SS-steering-control, SS-travel, SS-lock-out SF-02, SF-06, SF-07"
            ],
        ),
        (
            "technical-file/fault-exclusions",
            ["Harness Part Fused, sleeved", "Boom prop Subsystem One steel section"],
        ),
        ("technical-file/coverage", ["Dismissed: The machine has no automatic"]),
        ("technical-file/findings", ["It is one hand-operated switch"]),
        ("technical-file/basis", ["Cross-checked; some cells unconfirmed", "has superseded"]),
        ("technical-file/specification", ["Process safety time 500 ms"]),
        ("technical-file/concept", ["Cross monitoring, DCavg 99 %"]),
        ("technical-file/traceability", ["HZ-10 (c) The attachment falls off SF-08", "VR-05 △ Open"]),
        # 10 years of 1,760 hours are 17,600.
        (
            "operator-manual",
            ["Every 10 years or 17,000 operating hours", "Replace: Power relay (K2) · Fuse box"],
        ),
        (
            "../crawler-excavator/technical-file/functions/EX-01",
            ["△ Met, table unconfirmed", "rests on the unconfirmed table “Risk graph for ISO 19014-1”"],
        ),
    ],
)
def test_what_the_samples_pages_say(sample, page, texts):
    shown = Html(sample / LOADER / page / "index.html").text
    assert [text for text in [*texts, "Illustrative sample"] if text not in shown] == []
    assert ("Commit " in shown) == (page != "operator-manual")


def test_evidence_is_copied_and_linked_with_its_hash(sample):
    (copy,) = (sample / LOADER).rglob("machine-test.txt")
    assert (
        hashlib.sha256(copy.read_bytes()).hexdigest()
        in Html(sample / LOADER / "technical-file/verifications/VR-02/index.html").text
    )


def test_search_holds_ids_and_part_numbers_and_no_diagram(sample):
    index = (sample / "search/search_index.json").read_text()
    assert [
        word in index for word in ("SF-07", "HZ-08", "SS-lock-out", "EX-1001", "<svg", "MTTFd 500 y")
    ] == [True] * 4 + [False] * 2


def test_an_operators_site_holds_nothing_of_the_technical_file(project):
    project.copy_sample().configure(options="audience: operator")
    (project.folder / "docs/index.md").write_text(
        "[[SF-01]] [[HZ-01]]\n\n[[diagram SF-01]]\n\n[[summary SF-01]]\n"
    )
    site = project.build()
    published = [path for path in site.rglob("*") if path.is_file() and "assets" not in path.parts]
    secret = re.compile(
        rb"MPL|[Cc]ategory|MTTF|PFHd|T10d|technical-file|SS-steering|Illustrative data sheet|oncoming traffic"
    )
    assert [
        path for path in published if secret.search(path.read_bytes()) or "technical-file" in path.parts
    ] == []
    assert (dead_links(site), "padlock" in (site / "search/search_index.json").read_text()) == ([], True)


def test_cases_below_docs_are_not_published_raw(project):
    project.function(bought("e"), body="Secret working")
    project.configure(options="audience: operator, cases_dir: docs/cases")
    shutil.move(project.cases, project.folder / "docs/cases")
    assert [path for path in project.build().rglob("*.html") if "Secret working" in path.read_text()] == []


def test_a_missed_level_is_built_in_red_and_fails_a_strict_build(project):
    project.function(design(2, channel=[part("ECU", dc=60)]), mplr="d")
    with pytest.raises(Abort, match="strict"):
        project.build()
    page = Html(project.build(strict=False) / FUNCTION)
    assert (
        "✗ Not met" in page.text,
        "DC of ECU from 60 % to 90 % gives d" in page.text,
        'class="sc-bad"' in page.source,
    ) == (True,) * 3


def test_unreadable_input_stops_the_build_with_every_error(project, caplog):
    project.write("functions/a.md", "---\nid: A\ntitel: x\n---\n")
    project.write("functions/b.md", "no front matter")
    with pytest.raises(Abort):
        project.build(strict=False)
    assert [
        text in caplog.text for text in ("safety_cases/m/functions/a.md:3", "titel: x", "functions/b.md:1")
    ] == [True] * 3


def test_a_sketch_full_of_gaps_still_gets_its_pages(project):
    project.function(id="EMPTY", hazards=[])
    project.function(
        {"id": "S1"},
        design(3, id="S2", channel=None, second_channel=None),
        design(2, id="S3", channel=None),
        mechanical(tasks=None),
        id="ODD",
        hazards=[hazard(id="H1"), hazard(graph("S9", "F1", "P1"), id="H2")],
    )
    project.function(design("B", channel=[part(mttfd=None)]), bought(None, "S4"))
    project.record("hazards/h.md", id="LONE")
    project.record("subsystems/s.md", id="SPARE", series=[bought("a", "INNER")])
    project.record("components/c.md", id="CP", evidence=["gone.pdf"])
    project.record("verifications/v.md", id="VR", verifies=["SPARE", "LONE", "CP"], evidence=["gone.pdf"])
    site = project.build(strict=False)
    assert (dead_links(site), "✓ Met" in Html(site / "safety/m/index.html").text) == ([], False)


@pytest.mark.parametrize(
    ("settings", "theme"),
    [
        ("use_directory_urls: false", "material"),
        sweep("nav: [{Cases: safety/index.md}, index.md]", "mkdocs"),
        ("nav: [index.md, safety/m/operator-manual/index.md]", "readthedocs"),
    ],
)
def test_navigation_and_links_in_other_settings(project, settings, theme):
    project.function(design(3), id="Функция-1")
    site = project.configure(settings, theme=theme).build()
    assert dead_links(site) == []
    assert any("safety/m/technical-file/" in link for link in Html(site / "index.html").links)


def test_a_site_without_a_home_page_gets_the_overview(project):
    project.function(bought("e"))
    (project.configure().folder / "docs/index.md").unlink()
    assert (
        "Safety cases" in Html(project.build() / "index.html").text,
        dead_links(project.folder / "site"),
    ) == (True, [])


def test_a_page_at_a_generated_address_is_refused(project, caplog):
    (project.configure().folder / "docs/safety.md").write_text("Mine")
    with pytest.raises(Abort):
        project.build()
    assert "safety.md has the address of a generated page" in caplog.text


def test_long_registers_are_split(project, monkeypatch):
    monkeypatch.setattr(Publication.__init__, "__defaults__", (*Publication.__init__.__defaults__[:-1], 2))
    project.record("components/c.md", id="CP", mttfd=100)
    for number in range(5):
        project.function(
            design(
                "B", id=f"S{number}", channel=[part(f"P{number}", b10d=1000, nop=100), {"component": "CP"}]
            ),
            id=f"F{number}",
        )
    site = project.build()
    assert (
        "F4" in Html(site / "safety/m/technical-file/traceability/page/3/index.html").text,
        dead_links(site),
    ) == (True, [])
    manual = " ".join(Html(path).text for path in (site / "safety/m/operator-manual").rglob("index.html"))
    assert [manual.count(f"Replace: P{number}") for number in range(5)] == [1] * 5
    assert (site / "safety/m/technical-file/components/CP/page/3/index.html").is_file()


def test_a_large_case_is_drawn_ahead_to_the_same_pages(project, monkeypatch):
    monkeypatch.setattr(engine.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(engine, "_DIAGRAMS_PER_WORKER", 10)
    for number in range(41):
        project.function(design("B", id=f"S{number}"), id=f"F{number}")
    page = "safety/m/technical-file/functions/F40/index.html"
    alone = Html(project.configure(options='cache_dir: ""').build() / page)
    monkeypatch.delattr(engine.Engine, "_render")
    site = project.configure().build()
    assert (Html(site / page).source, dead_links(site)) == (alone.source, [])
    assert ("F39" in alone.text, "../../" in alone.links) == (False, True)


def test_a_template_can_be_replaced_or_extended(project, caplog):
    project.function(bought("e"))
    (project.folder / "templates").mkdir()
    template = project.folder / "templates/function.html"
    template.write_text(
        '{% extends "built-in/function.html" %}'
        "{% block content %}<p>Ours: {{ f.mpla }}</p>{{ super() }}{% endblock %}"
    )
    assert "Ours: e" in Html(project.build() / FUNCTION).text
    template.write_text("\n{{ f.nothing }}")
    with pytest.raises(Abort):
        project.build()
    assert "function.html:2: the template cannot be used" in caplog.text


def test_an_authors_page_links_and_embeds(project, caplog):
    project.function(design(3))
    page = project.configure().folder / "docs/guide.md"
    page.write_text("# Guide\n\n[[SF]] [[m/SS]] `[[NOPE]]`\n\n[[diagram SF]]\n\n[[summary SF]]\n")
    html = Html(project.build() / "guide/index.html")
    assert "../safety/m/technical-file/functions/SF/#subsystem-SS" in html.links
    assert ["Channel 2" in html.text, "✓ Met" in html.text, "[[NOPE]]" in html.text] == [True] * 3
    assert dead_links(project.folder / "site") == []
    page.write_text("# Guide\n\n[[SF1]]\n[[diagram SS]]\n")
    with pytest.raises(Abort):
        project.build()
    assert [
        "guide.md:3: [[SF1]] names no record. Did you mean 'SF'?" in caplog.text,
        "needs a function" in caplog.text,
    ] == [True] * 2


def test_a_body_is_markdown_but_runs_nothing(project):
    project.write("evidence/my plan.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>")
    project.write("evidence/notes.md", "# Not a page")
    project.record("hazards/h.md", **hazard(graph("S1", "F1", "P1")))
    body = (
        "# Heading\n\n**bold** {{ 7*7 }} <script>alert(1)</script> "
        "<img src=x onerror=alert(1)>\n\n[a](javascript:alert(1)) "
        "![plan](<my plan.svg>) ![far](https://example.org/x.png) "
        "[notes](notes.md) [hazard](../hazards/h.md) [x](sc:y)\n"
    )
    project.function(bought("e"), hazards=["HZ"], body=body)
    site = project.build()
    html = Html(site / FUNCTION)
    assert "{{ 7*7 }} <script>alert(1)</script> <img src=x onerror=alert(1)>" in html.text
    assert ("<strong>bold</strong>" in html.source, html.source.count("<img "), dead_links(site)) == (
        True,
        1,
        [],
    )
    assert [link for link in html.links if "example.org" in link or link.startswith("javascript")] == []
    assert [path.read_text() for path in site.rglob("notes.md")] == ["# Not a page"]


@pytest.mark.parametrize("theme", ["material", sweep("mkdocs")])
def test_markup_in_any_field_stays_text(project, theme):
    project.machine(title=HOSTILE, notice=HOSTILE)
    project.record(
        "components/c.md",
        id="CP",
        title=HOSTILE,
        part_number=HOSTILE,
        mttfd=100,
        source=HOSTILE,
        extra={HOSTILE: [HOSTILE]},
    )
    subsystem = design(3, title=HOSTILE, channel=[{"component": "CP", "tag": HOSTILE, "dc": 99}])
    texts = dict.fromkeys(("title", "safe_state", "operator", "trigger"), HOSTILE)
    project.function(
        subsystem,
        hazards=[hazard(graph("S1", "F1", "P1", rationale=HOSTILE), title=HOSTILE)],
        tasks=[{"task": HOSTILE}],
        **texts,
    )
    site = project.configure(theme=theme).build()
    for path in site.rglob("*.html"):
        assert not re.search(r"<script>alert|(?<!Test)</title> \{", path.read_text()), path
    assert f"SF {HOSTILE}" in Html(site / FUNCTION).text
    assert HOSTILE in Html(site / "safety/m/operator-manual/index.html").text
    if theme == "material":
        entries = json.loads((site / "search/search_index.json").read_text())["docs"]
        assert [entry for entry in entries if "<script" in entry["title"] + entry["text"]] == []


class TestRevision:
    def footer(self, project):
        return Html(project.build() / FUNCTION).text.partition("Revision history")[2]

    def test_without_git(self, project, monkeypatch):
        project.function(bought("e"))
        assert "not in a git repository" in self.footer(project)
        project.git("init", "-q")
        assert "has no commit yet" in self.footer(project)
        monkeypatch.setenv("PATH", "")
        assert "Git is not installed" in self.footer(project)

    def test_the_commit_and_the_history_through_a_rename(self, project, tmp_path):
        project.configure().function(bought("e"))
        project.commit("First draft")
        project.git("mv", "safety_cases/m/functions/SF.md", "safety_cases/m/functions/frein é.md")
        project.commit("Rename")
        project.function(bought("e", "S2"), id="OTHER")
        commit = project.commit("Unrelated")
        self.footer(project)
        text = self.footer(project)
        assert [
            word in text
            for word in ("First draft", "Rename", f"Commit {commit[:10]}", "Unrelated", "uncommitted")
        ] == [True] * 3 + [False] * 2
        project.edit("m/functions/OTHER.md", "Stopped", "Halted")
        assert "with uncommitted changes" in self.footer(project)
        project.git("clone", "-q", "--depth", "1", project.folder.as_uri(), tmp_path / "shallow")
        assert "shallow clone" in self.footer(Project(tmp_path / "shallow"))


@pytest.mark.parametrize(
    ("mode", "most_uses", "is_given"),
    [("auto", 1, True), ("auto", 0, False), ("always", 0, True), ("never", 1, False)],
)
def test_the_page_says_when_it_leaves_headroom_out(project, monkeypatch, mode, most_uses, is_given):
    monkeypatch.setattr(headroom, "_MOST_USES", most_uses)
    project.function(design("B", channel=[part(tag="K1")]))
    pages = Publication(project.assess().assessment, Revision(), headroom=mode).pages()
    text = words_of(next(page for page in pages if page.path.endswith("/fitted/")).render())
    left_out = "left out here: safety-case explain MARK gives it, and the option headroom: always lists it."
    assert ("Functions that rest on it Headroom" in text, left_out in text) == (is_given, not is_given)


def test_a_function_with_no_requirement_and_no_design_claims_no_level(project):
    project.function(mplr="QM")
    assert "Met, no requirement" in Html(project.build() / FUNCTION).text
