"""An existing system is exempt, never met, and only while it is unchanged (ISO 19014-2, 5.2)."""

import json
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from cases import HOSTILE, bought, graph, hazard, use
from models import machines, model, valve, verification
from sites import Html, dead_links

EXEMPT = {
    "standard": "ISO 15998",
    "usage": "yes, 4000 machines with no dangerous failure",
    "design": "Drawing 70, revision C",
    "verification": "VR",
}
OLD = {"id": "SS", "channel": [use("K1"), {"name": "Old switch"}]}
TASKS = [{"task": "Try the switch", "interval": "Daily"}]


def legacy(project, exempt=None, **keys):
    project.function(OLD, **{"mplr": "c", "exempt": EXEMPT | (exempt or {}), "tasks": TASKS} | keys)


def tie(cli, name="VR", *more):
    run = cli("tested", name, "--by", "Tester", *more)
    assert run.status == 0, run.err


@pytest.fixture(params=[pytest.param(1, marks=pytest.mark.sweep), 2])
def untied(project, request):
    project.machine(rule_set=request.param, fitted=valve("CP", "K1", nop=1000))
    project.write("components/c.csv", "id,title,b10d\nCP,Relay,10000\n")
    legacy(project)
    verification(project, "VR", "SF", "m", covers=None)
    return project


@pytest.fixture
def case(untied, cli):
    tie(cli)
    return untied


def lapse(project):
    outcome = project.assess()
    assert (outcome.function.exempt, "level-not-met" in outcome.errors) == (False, True)
    assert outcome.key_at("exemption-lapsed") == "exempt"
    return outcome.finding("exemption-lapsed").message


def change(project):
    project.edit("m/machine.md", "nop: 1000", "nop: 2000")


@pytest.mark.parametrize("untied", [1, 2], indirect=True)
def test_it_needs_no_data_and_is_never_met(case):
    outcome = case.assess()
    function = outcome.function
    assert (function.exempt, function.met, function.mplr, function.mpla) == (True, False, "c", None)
    assert outcome.findings == ()


@pytest.mark.parametrize("mplr", ["QM", "a"])
def test_not_even_where_it_could_be(project, cli, mplr):
    project.function(bought("e"), mplr=mplr, exempt=EXEMPT)
    verification(project, "VR", "SF", "m")
    tie(cli)
    function = project.assess().function
    assert (function.exempt, function.met, function.mpla, function.pfhd) == (True, False, None, None)


@pytest.mark.parametrize("untied", [1, 2], indirect=True)
def test_it_needs_its_stamp_under_either_rule_set(untied):
    assert "VR is not tied" in lapse(untied)


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("machine.md", "nop: 1000", "nop: 2000", "part K1 changed"),
        ("machine.md", "id: m", "id: m\nhours_per_day: 20", "setting hours_per_day changed"),
        ("components/c.csv", "Relay", "Other relay", "component CP changed"),
        ("functions/SF.md", "Old switch", "New switch", "subsystem SS changed"),
        ("functions/SF.md", "revision C", "revision D", "the exempt design of SF changed"),
        ("functions/SF.md", "verification: VR", "verification: VR9", "there is no verification 'VR9'"),
        ("functions/SF.md", "ISO 15998", "TBD", "its 'standard' is not stated"),
        ("functions/SF.md", EXEMPT["usage"], "Not shown yet", "its 'usage' is not stated"),
        ("verifications/VR.md", "result: passed", "result: open", "VR is open"),
        ("verifications/VR.md", "result: passed", "result: failed", "VR is failed"),
        ("verifications/VR.md", "- SF/*\n", "- SS\n", "VR does not name it"),
        ("evidence/VR.txt", "VR on m", "Another report", "its evidence is no longer"),
        ("evidence/VR.txt", "VR on m", "", "VR has no evidence"),
    ],
)
def test_a_change_ends_the_exemption(case, file, old, new, words):
    case.edit(f"m/{file}", old, new)
    assert words in lapse(case)


def test_paperwork_does_not(case):
    legacy(case, {"usage": "yes, 5000 machines by now"}, title="Start", operator="Other words.", tasks=None)
    assert case.assess().function.exempt


@pytest.mark.parametrize("way", ["carried over", "tied again", "both", "another verification"])
def test_no_way_of_testing_again_renews_it(case, cli, way):
    change(case)
    if way in ("carried over", "both"):
        tie(cli, "VR", "--carry-over", "The relay is rated for it")
    if way in ("tied again", "both"):
        case.write("evidence/VR.txt", "Second run")
        tie(cli)
    if way != "another verification":
        assert "after a change" in lapse(case)
    verification(case, "VR2", "SF", "m")
    legacy(case, {"verification": "VR2"})
    tie(cli, "VR2")
    assert (
        "part K1 changed" if way in ("carried over", "another verification") else "VR was tied again"
    ) in lapse(case)


def replace_the_verification(case, cli):
    change(case)
    (case.cases / "m/verifications/VR.md").unlink()
    verification(case, "VR2", "SF", "m")
    legacy(case, {"verification": "VR2"})
    tie(cli, "VR2")


@pytest.mark.parametrize("untied", [2], indirect=True)
def test_nor_does_deleting_the_old_verification(case, cli):
    replace_the_verification(case, cli)
    assert "exempt with another design, under verification VR" in lapse(case)


@pytest.mark.sweep
@pytest.mark.parametrize("untied", [2], indirect=True)
def test_a_snapshot_keeps_the_stamp_of_the_deleted_verification(case, cli):
    replace_the_verification(case, cli)
    case.commit()
    cli("snapshot", "--draft", "--output", "s.zip")
    assert "INTACT" in cli("verify", "s.zip").out


def test_a_failure_of_one_of_its_parts_ends_it(case):
    verification(case, "VR2", "CP", "m", result="failed")
    assert "VR2 has failed" in lapse(case)


def test_a_lapse_cannot_be_waived_and_good_data_still_count(project):
    waivers = [{"code": "exemption-lapsed", "justification": "It is a small change"}]
    outcome = project.one(bought("c"), exempt=EXEMPT, waivers=waivers)
    assert (outcome.function.met, outcome.codes) == (True, {"exemption-lapsed", "waiver-refused"})


def test_it_covers_no_response_that_is_too_slow(untied, cli):
    legacy(untied, response_time="2 s", process_safety_time="1 s")
    tie(cli)
    run = cli("check")
    assert (run.status, "Exempt (5.2), errors open" in run.out) == (1, True)


def test_a_model_is_exempt_only_with_the_same_design(case, cli):
    model(case, "same")
    model(case, fitted=[{"tag": "K1", "nop": 2000}])
    assert [each.functions["SF"].exempt for each in machines(case).values()] == [True, True, False]
    verification(case, "VR", "SF", "x")
    tie(cli, "x/VR")
    assert [each.functions["SF"].exempt for each in machines(case).values()] == [True, True, False]


def test_a_model_cannot_be_tied_before_its_base_to_be_exempt(untied, cli):
    model(untied, fitted=[{"tag": "K1", "nop": 2000}])
    verification(untied, "VR", "SF", "x")
    for name, words in (("x/VR", "not exempt on the base"), ("m/VR", "against the base, m, part K1 changed")):
        tie(cli, name)
        assert [
            words in f.message for f in machines(untied)["x"].findings if f.code == "exemption-lapsed"
        ] == [True]


@pytest.mark.parametrize("kind", ["redundant-control", "interlock"])
def test_it_cannot_lower_another_function(case, kind):
    claims = {"independence": "yes, apart", "positive_disable": "yes, it blocks the oil"}
    case.function(
        bought("b", "S2") | {"tag": "A2"},
        id="NEW",
        failure="uncommanded",
        hazards=[hazard(graph("S2", "F1", "P2", person="operator"))],
        reductions=[{"hazard": "HZ", "kind": kind, "function": "SF", **claims}],
    )
    outcome = case.assess()
    assert "SF is exempt" in outcome.finding("invalid-reduction").message
    assert outcome.machine.functions["NEW"].mplr == "c"


@pytest.mark.parametrize("untied", [2], indirect=True)
def test_every_output_says_so(case, cli):
    legacy(case, {"standard": HOSTILE})
    model(case)
    case.commit()
    (function,) = json.loads(cli("check", "--format", "json").out)["machines"][0]["functions"]
    assert [function[key] for key in ("met", "exempt", "mpla")] == [False, True, None]
    junit = ElementTree.fromstring(cli("check", "--strict", "--format", "junit").out)
    assert ([each.get("message") for each in junit.iter("skipped")], junit.find(".//failure")) == (
        ["Exempt (5.2)"] * 2,
        None,
    )
    for kind in ("xlsx", "reqif", "pdf"):
        assert cli("export", "--format", kind, "--output", "out", "--machine", "m").status == 0
    out, site = case.folder / "out", case.build()
    pages = [
        "m",
        "m/models",
        *(f"m/technical-file/{name}" for name in ("functions/SF", "concept", "traceability")),
    ]
    texts = [
        cli("check").out,
        cli("explain", "SF").out,
        (out / "m.reqif").read_text(encoding="utf-8"),
        str(list(openpyxl.load_workbook(out / "m.xlsx")["Functions"].values)),
        " ".join(
            " ".join(page.extract_text() for page in PdfReader(out / "m/technical-file.pdf").pages).split()
        ),
        *(Html(site / "safety" / page / "index.html").text for page in pages),
    ]
    assert [("Exempt (5.2)" in text, "✓ Met" in text, "Not met" in text) for text in texts] == [
        (True, False, False)
    ] * 10
    assert (HOSTILE in texts[7], dead_links(site)) == (True, [])
    assert "0 of 1 △ 1 exempt (5.2)" in Html(site / "safety/index.html").text
    assert_left_out_of_the_derived_pages(site)
    # T10d is 10000 / 1000 years.
    manual = Html(site / "safety/m/operator-manual/index.html").text
    assert [
        words in manual for words in ("Old switch", "Try the switch", "Every 10 years Replace: Relay (K1)")
    ] == [True] * 3


@pytest.mark.sweep
@pytest.mark.parametrize("untied", [2], indirect=True)
def test_it_can_be_released(case, cli):
    model(case)
    case.commit()
    assert cli("snapshot", "--machine", "x", "--output", "s.zip").status == 0
    assert cli("verify", "s.zip").status == 0


@pytest.mark.parametrize("untied", [2], indirect=True)
def test_diff_shows_its_end(case, cli):
    case.commit()
    change(case)
    (function,) = json.loads(cli("diff", "HEAD", "--format", "json").out)["machines"][0]["functions"]
    assert (function["flipped"], function["before"]["verdict"], function["after"]["verdict"]) == (
        True,
        "Exempt (5.2)",
        "Not met",
    )


def assert_left_out_of_the_derived_pages(site):
    for page in ("fault-analysis", "validation-plan", "conformity"):
        text = Html(site / f"safety/m/technical-file/{page}/index.html").text
        assert ("for what is exempt under 5.2: SF" in text, "Old switch" in text) == (True, False), page


@pytest.mark.sweep
@pytest.mark.parametrize("untied", [1], indirect=True)
def test_the_derived_pages_leave_it_out_under_rule_set_1_too(case):
    assert_left_out_of_the_derived_pages(case.build())


def test_another_use_ends_it_and_outdates_the_review(case, cli):
    cli("review", "SF", "--by", "Checker")
    model(case, intended_use="Underground mining")
    base, other = machines(case).values()
    states = [(each.functions["SF"].exempt, each.reviews["function", "SF"].state) for each in (base, other)]
    assert states == [(True, "reviewed"), (False, "outdated")]


@pytest.mark.parametrize("untied", [2], indirect=True)
def test_renumbering_hides_no_change(case, cli):
    change(case)
    (case.cases / "m/verifications/VR.md").unlink()
    (case.cases / "m/functions/SF.md").unlink()
    legacy(case, {"verification": "V2"}, id="S9")
    verification(case, "V2", "S9", "m", evidence=["VR.txt"])
    assert "from before the design changed" in cli("tested", "V2", "--by", "Tester").err
    verification(case, "V2", "S9", "m")
    tie(cli, "V2")
    assert "exempt with another design" in case.assess().finding("exemption-lapsed").message
