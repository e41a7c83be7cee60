"""A model states only what differs from its base."""

import pytest
import yaml

from cases import bought, hazard, part, single, stated, use
from mkdocs_safety_case import assess, load_case
from mkdocs_safety_case.standards.built_in_tables import built_in_text
from models import FITTED, codes, levels, machines, model, own_hazard, platform, valve, verification

AS_THE_BASE = {"SF": ("b", "b"), "OPTION": ("b", "b")}

GRAPH = yaml.safe_load(built_in_text("iso-13849-1").split("---")[1]) | {"id": "iso-13849"}


@pytest.fixture
def case(project):
    return platform(project, rule_set=1)


def test_a_model_that_states_nothing_is_its_base(case):
    model(case)
    assert (levels(machines(case)["x"]), codes(machines(case)["x"])) == (AS_THE_BASE, set())


def test_another_valve_keeps_the_other_keys_of_its_tag(case):
    model(case, fitted=valve("WEAK", "-y1"))
    found = machines(case)
    entry = found["x"].case.fitted["y1"]
    assert (levels(found["x"]), levels(found["m"])) == (AS_THE_BASE | {"SF": ("b", "a")}, AS_THE_BASE)
    assert (entry.tag, entry.nop, entry.location) == ("Y1", 100000, "Rear frame")


def test_a_models_duty_and_cycle_replace_the_bases_operations(case):
    # 100 days × 10 h × 3600 / 9 s = 400,000 operations, so 2e5 / 40,000 = 5 years.
    model(case, days_per_year=100, hours_per_day=10, fitted=[{"tag": "Y1", "cycle_time": "9 s"}])
    assert machines(case)["x"].functions["SF"].subsystems[0].mttfd == 5


def test_fitted_parts_may_come_from_a_table(case):
    model(case)
    case.write("../x/fitted/f.csv", "tag,component\nY2,WEAK\n")
    assert levels(machines(case)["x"]) == AS_THE_BASE | {"OPTION": ("b", "a")}


def test_what_is_left_out_takes_its_parts_hazards_and_tests_along(case):
    model(case, without=["OPTION"])
    found = machines(case)["x"]
    assert (sorted(found.case.records), list(found.case.fitted), codes(found)) == (
        ["GOOD", "HZ-SF", "SF", "SS-SF", "VR-SF"],
        ["y1"],
        set(),
    )


def test_a_hazard_in_its_own_file_outlasts_its_function(case):
    own_hazard(case, "m", "HZ", "a", function="OPTION")
    model(case, without=["OPTION"])
    assert codes(machines(case)["x"]) == {"hazard-without-function"}
    model(case, without=["OPTION", "HZ"])
    assert codes(machines(case)["x"]) == set()


@pytest.mark.parametrize("name", ["SF", "sf", "Stop 1", "stop  1"])
def test_a_model_adds_a_hazard_to_its_bases_function(case, name):
    model(case)
    own_hazard(case, "x", "ROAD", "d", function=name)
    found = machines(case)
    assert (levels(found["x"]), levels(found["m"])) == (AS_THE_BASE | {"SF": ("d", "b")}, AS_THE_BASE)


def test_a_hazard_that_is_left_out_is_taken_off_its_functions(case):
    own_hazard(case, "m", "ROAD", "d", function="SF")
    case.function(single(use("Y2"), id="S"), id="OPTION", hazards=[hazard(stated("b"), id="H"), "ROAD"])
    model(case, without=["ROAD"])
    assert (levels(machines(case)["x"]), machines(case)["m"].functions["OPTION"].mplr) == (AS_THE_BASE, "d")


def test_a_replaced_hazard_stays_with_the_function_that_the_base_gave_it(case):
    own_hazard(case, "m", "ROAD", "c", function="Stop 1")
    model(case)
    own_hazard(case, "x", "ROAD", "d")
    case.function("SS-SF", hazards=["HZ-SF"], title="Halt", folder="../x/functions")
    assert levels(machines(case)["x"])["SF"] == ("d", "b")


@pytest.mark.parametrize(
    ("file", "keys", "expected"),
    [
        ("hazards/h.md", hazard(stated("c"), id="HZ-SF"), ("c", "b")),
        ("subsystems/s.md", bought("e", id="SS-SF"), ("b", "e")),
        ("components/c.md", {"id": "GOOD", "b10d": "5e4", "source": "Sheet"}, ("b", "a")),
    ],
)
def test_a_record_is_replaced_by_id_wherever_the_base_has_it(case, file, keys, expected):
    model(case)
    case.record(f"../x/{file}", **keys)
    found = machines(case)
    assert (levels(found["x"])["SF"], levels(found["m"])) == (expected, AS_THE_BASE)
    assert keys["id"] not in found["x"].trace.holder


def test_a_base_may_have_a_base(case):
    model(case, "z", fitted=valve("WEAK"), without=["OPTION"], manufacturer="Maker")
    model(case, "a", "z", fitted=[{"tag": "Y1", "nop": 25000}])
    found = machines(case)["a"]
    # 5e4 / (0.1 × 25,000) = 20 years
    assert (levels(found), found.machine.manufacturer) == ({"SF": ("b", "b")}, "Maker")


def test_one_models_folder_gives_what_the_whole_case_gives(case):
    model(case, fitted=valve("WEAK"))
    case.write("../broken/machine.md", "no front matter")
    alone = assess(load_case(case.cases / "x"))
    assert ([levels(each) for each in alone.machines], alone.case.readable) == (
        [AS_THE_BASE | {"SF": ("b", "a")}],
        True,
    )


def test_a_base_is_found_with_no_mkdocs_yml_and_no_library(project):
    project.function(bought("c"))
    model(project)
    moved = project.cases.rename(project.folder / "loaders")
    assert levels(assess(load_case(moved / "x")).machines[0]) == {"SF": ("a", "c")}


def test_a_models_file_never_stands_in_for_its_bases(case):
    model(case)
    case.write("../x/evidence/VR-SF.txt", "Another")
    (case.cases / "m/evidence/VR-SF.txt").unlink()
    assert "missing-file" in codes(machines(case)["x"])


def test_a_bases_report_never_stands_in_for_a_models(case):
    model(case)
    verification(case, "VR-SF", "SF", "x")
    (case.cases / "x/evidence/VR-SF.txt").unlink()
    assert machines(case)["x"].verifications["VR-SF"].outcome == "open"


@pytest.mark.parametrize(
    ("keys", "code", "key", "words"),
    [
        ({"based_on": "n"}, "unknown-reference", "based_on", "no machine 'n'"),
        ({"based_on": "x"}, "reference-cycle", "based_on", "x → x"),
        ({"based_on": None, "without": "SF"}, "matches-nothing", "without", "Name the base"),
        ({"without": "OPTIONS"}, "matches-nothing", "without", "no record or fitted part 'OPTIONS'"),
        ({"without": "WEAK"}, "matches-nothing", "without", "'WEAK'"),
        ({"without": "VR-SF"}, "invalid-value", "without", "is a verification"),
        ({"without": "SS-SF"}, "unknown-reference", "without", "still named at m/functions/SF.md"),
        ({"without": "GOOD"}, "unknown-reference", "without", "still named at m/machine.md"),
        ({"without": "Y1"}, "unknown-reference", "without", "still used at m/functions/SF.md"),
        ({"fitted": valve("WEAK", "Y11")}, "matches-nothing", "tag", "no fitted part Y11"),
        ({"fitted": valve("WEEK")}, "unknown-reference", "component", "no component 'WEEK'"),
    ],
)
def test_a_wrong_model_gets_no_level_and_leaves_its_base_alone(case, keys, code, key, words):
    model(case, **keys)
    outcome = case.assess()
    finding = next(each for each in outcome.findings if each.code == code)
    assert (
        finding.location.file,
        outcome.assessment.case.source_line(finding.location).strip(" -").partition(":")[0],
        words in finding.message,
    ) == (
        "x/machine.md",
        key,
        True,
    )
    assert [(each.case.readable, levels(each)) for each in outcome.assessment.machines] == [
        (True, AS_THE_BASE),
        (False, {}),
    ]


@pytest.mark.parametrize(
    ("file", "keys", "code"),
    [
        ("components/c.md", {"id": "GOD", "b10d": "5e4"}, "matches-nothing"),
        ("components/c.md", {"id": "good", "b10d": "5e4"}, "duplicate-id"),
        ("components/c.md", {"id": "HZ-SF", "b10d": "5e4"}, "duplicate-id"),
        ("subsystems/s.md", bought("a", id="SS-FS"), "matches-nothing"),
        ("hazards/h.md", hazard(stated("d"), id="HZ-FS"), "matches-nothing"),
        ("hazards/h.md", hazard(stated("d"), id="NEW", function="Stop 3"), "unknown-reference"),
        ("tables/t.md", GRAPH, "matches-nothing"),
        ("functions/f.md", {"id": "FS", "title": "Stop 1"}, "matches-nothing"),
        ("subsystems/s.md", {"id": "SS-SF", "series": ["SS-SF"]}, "reference-cycle"),
    ],
)
def test_an_override_that_matches_nothing_is_an_error(case, file, keys, code):
    model(case)
    case.record(f"../x/{file}", **keys)
    assert [(f.code, f.location.file) for f in case.assess().findings if f.is_error] == [(code, f"x/{file}")]


def test_a_cycle_is_named_in_each_of_its_machines_and_stops_those_below(case):
    for name, base in (("a", "b"), ("b", "a"), ("c", "a")):
        model(case, name, base)
    outcome = case.assess()
    assert [f.message.split(": ")[1].split(".")[0] for f in outcome.findings if f.is_error] == [
        "a → b → a",
        "b → a → b",
    ]
    assert [each.id for each in outcome.assessment.machines if each.case.readable] == ["m"]


@pytest.mark.parametrize(
    ("uses", "keys", "code"),
    [
        ([single(use("Y1", dc=90))], {"dc": 0}, "matches-nothing"),
        ([single(use("Y1", dc_measure="direct-monitoring"))], {"dc": 0}, "matches-nothing"),
        ([single(use("Y1", well_tried="yes, proven"))], {"well_tried": "no"}, "matches-nothing"),
        ([bought("d") | {"tag": "Y1"}], {"mttfd": "3 years"}, "matches-nothing"),
        ([single(use("Y1", dc=90)), single(use("Y1"), id="S2")], {"dc": 0}, "ignored-value"),
        ([single(use("Y1", dc=90))], {"dc": 90}, None),
        ([single(use("Y1"))], {"dc": 0}, None),
    ],
)
def test_a_key_that_the_bases_function_overrules_is_named(case, uses, keys, code):
    case.function(*uses)
    model(case, fitted=[{"tag": "Y1", **keys}])
    assert [f.code for f in case.assess().findings if "has no effect" in f.message] == (
        [code] if code else []
    )


@pytest.mark.parametrize("in_library", [False, True])
def test_a_hazard_of_the_base_is_never_lost_with_a_models_own_function(case, in_library):
    own_hazard(case, "library", "SHARED", "e")
    added = "SHARED" if in_library else hazard(stated("e"), id="NEW")
    case.function(single(use("Y1")), hazards=[hazard(stated("b")), added])
    model(case)
    case.function("SS", hazards=["HZ"], folder="../x/functions")
    assert "list it under 'without'" in case.assess().finding("hazard-without-function").message


def test_one_more_row_for_a_hazard_of_the_base_does_not_drop_its_others_unseen(case):
    header = "function;title;person;use_case;mplr;source\n"
    case.write(
        "hazards/h.csv", header + "Stop 1;Fails;traffic;Road;d;Study\nStop 1;Fails;operator;Yard;a;Study\n"
    )
    model(case)
    case.write("../x/hazards/h.csv", header + "Stop 1;Fails;operator;Yard;b;Study\n")
    message = case.assess().finding("hazard-weakened").message
    assert "requires b in place of d; lacks the scenario of traffic, Road." in message


def test_a_running_id_that_the_base_has_too_replaces_nothing_unseen(case):
    own_hazard(case, "m", "H1", "b", function="SF", title="Brake releases")
    model(case)
    own_hazard(case, "x", "H1", "b", function="SF", title="Brake drags")
    assert "is no longer 'Brake releases'" in case.assess().finding("hazard-weakened").message


@pytest.mark.parametrize("folder", ["m", "x", "library"])
def test_the_spare_rows_of_an_imported_parts_list_are_no_finding(case, folder):
    model(case, fitted=valve("WEAK") + valve("BETTER", "Y2"))
    case.write(f"../{folder}/components/all.csv", "Sachnummer;b10d\n1000 1;2e6\n")
    case.write(f"../{folder}/components/all.columns.yml", "columns: {Sachnummer: part_number}\n")
    assert case.assess().codes == {"level-not-met", "verification-outdated"}


def test_too_many_bases_are_refused(case):
    for number in range(1, 22):
        model(case, f"x{number}", f"x{number - 1}" if number > 1 else "m")
    assert case.assess().finding("limit-exceeded").location.file == "x21/machine.md"


@pytest.mark.parametrize("file", ["machine.md", "functions/SF.md"])
@pytest.mark.parametrize("folder", ["", "x"])
def test_a_model_has_no_level_while_its_base_cannot_be_read(case, file, folder):
    model(case)
    case.edit(f"m/{file}", "id:", "typo: 1\nid:")
    found = assess(load_case(case.cases / folder))
    assert ([f.code for f in found.findings if f.is_error], found.machines[-1].case.readable) == (
        ["unknown-key"],
        False,
    )


def test_a_function_that_another_relies_on_cannot_be_left_out(case):
    case.function(single(use("Y1")), mutes=["OPTION"])
    model(case, without=["OPTION"])
    assert "still named at m/functions/SF.md" in case.assess().finding("unknown-reference").message


def test_what_is_replaced_cannot_also_be_left_out(case):
    model(case, without=["OPTION"])
    case.function(bought("c"), id="OPTION", folder="../x/functions")
    assert "do not list it" in case.assess().finding("invalid-value").message


class TestWhatVouchedForTheOldPart:
    @pytest.fixture
    def case(self, project):
        old = {"tag": "Y1", "mttfd": "150 years", "source": "Sheet", "well_tried": "yes, proven", "nop": 1000}
        platform(project, rule_set=1).machine(fitted=[old, FITTED[1]])
        return project

    def test_it_is_kept_with_a_warning_and_the_lifetime_is_not(self, case):
        model(case, fitted=valve("WEAK"))
        outcome = case.assess()
        # 5e4 / (0.1 × 1000) = 500 years
        assert outcome.assessment.machines[1].functions["SF"].subsystems[0].parts[0].mttfd == 500
        assert "source, well_tried" in outcome.finding("kept-from-base").message

    @pytest.mark.parametrize(
        "keys",
        [
            {"fitted": valve("WEAK", source="Sheet II", well_tried="no")},
            {"fitted": valve("WEAK", nop=1000), "without": ["Y1"]},
            {"fitted": [{"tag": "Y1", "nop": 2000}]},
        ],
    )
    def test_no_warning_where_nothing_is_left_over(self, case, keys):
        model(case, **keys)
        assert ("kept-from-base" in case.assess().codes, case.assess().errors) == (False, set())


class TestWaivers:
    REASON = "The supplier has closed down"

    def test_a_model_waives_a_warning_on_its_bases_function(self, case):
        no_source = {"fitted": [part(tag="Y1", source=None)], "without": ["Y1"]}
        model(case, **no_source)
        assert "missing-source" in codes(machines(case)["x"])
        model(
            case,
            **no_source,
            waivers={"code": "missing-source", "record": "SF", "justification": self.REASON},
        )
        assert "missing-source" not in codes(machines(case)["x"])

    def test_only_a_machine_waives_for_another_record(self, case):
        waiver = {"code": "missing-source", "record": "OPTION", "justification": self.REASON}
        case.function(single(use("Y1")), waivers=waiver)
        assert "Only a waiver in machine.md" in case.assess().finding("waiver-refused").message

    def test_the_bases_reason_for_its_gaps_does_not_cover_a_new_one(self, case):
        waiver = {"code": "generic-gap", "justification": self.REASON}
        case.machine(form="wheel-loader", fitted=FITTED, waivers=waiver)
        own_hazard(case, "m", "STEER", "e", function="SF", failure_mode="all-steering-lost")
        model(case, without=["STEER"])
        found = machines(case)
        (gap,) = (finding for finding in found["x"].findings if finding.code == "generic-gap")
        assert ("all-steering-lost" in gap.message, len(found["x"].waived)) == (True, len(found["m"].waived))


def test_new_writes_a_model_that_checks(case, cli):
    assert [cli("new", "machine", "x", "--based-on", base).status for base in ("n", "m")] == [2, 0]
    assert (levels(machines(case)["x"]), cli("new", "hazard", "H", "--based-on", "m").status) == (
        AS_THE_BASE,
        2,
    )


def test_explain_gives_each_working_once(case, cli):
    model(case, fitted=valve("WEAK"))
    model(case, "y")
    printed = cli("explain", "SF").out
    assert (printed.count("Required level"), "(Base)\nThe same in: y\n" in printed) == (2, True)


def test_a_finding_names_the_models_that_have_it(case, cli):
    for name in "xy":
        model(case, name, fitted=valve("WEAK"))
    model(case, "z")
    assert case.assess().finding("level-not-met").models == ("x", "y")
    for output in ("text", "github"):
        assert "In x, y: SF needs b and achieves a" in cli("check", "--format", output).out
