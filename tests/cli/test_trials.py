"""`--set` calculates as if the value were written, and writes nothing."""

import itertools
import json
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import CCF_65, HOSTILE, Project, bought, design, part, single, use
from mkdocs_safety_case.cli.trying import tried
from mkdocs_safety_case.publishing.reports.results_json import function_json
from models import model, platform, valve

OIL = {"technology": "hydraulic", "well_tried": "Proven"}


@pytest.fixture
def case(project):
    """Y1 and Y2 last 20 years, level b. A WEAK valve lasts 5, level a. The model x has a better Y1."""
    platform(project, rule_set=1)
    model(project, fitted=[{"tag": "Y1", "component": "BETTER"}])
    model(project, "y")
    return project


def arguments(*values):
    return [word for value in values for word in ("--set", value)]


def reached(cli, *values):
    run = cli("check", "--format", "json", *arguments(*values))
    return {
        f"{machine['id']}/{each['id']}": (each["before"]["mpla"], each["after"]["mpla"])
        for machine in json.loads(run.out)["trial"]["machines"]
        for each in machine["functions"]
    }


FALLS, STAYS = ("b", "a"), ("b", "b")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["Y1.component=WEAK"], {"m/SF": FALLS, "x/SF": FALLS, "y/SF": FALLS}),
        (["m/Y1.component=WEAK"], {"m/SF": FALLS, "y/SF": FALLS}),
        (["y/y1.mttfd=9 years"], {"y/SF": FALLS}),
        (["y/SS-SF.channel.1.qty=3"], {"y/SF": FALLS}),
        (["BETTER.b10d=9e4"], {"x/SF": FALLS}),
        (["x/Y2.nop=400 000", "x/Y2.b10d=4e5"], {"x/OPTION": STAYS}),
        (
            ["x/Y2.cycle_time=1 s", "x.days_per_year=200", "x.hours_per_day=1"],
            {"x/OPTION": ("b", None), "x/SF": STAYS},
        ),
    ],
)
def test_what_a_trial_reaches(case, cli, values, expected):
    assert reached(cli, *values) == expected


def test_it_is_marked_shows_both_sides_and_writes_nothing(case, cli):
    before = {path: path.read_bytes() for path in case.folder.rglob("*") if path.is_file()}
    for command in (["check"], ["explain", "SF"], ["diff"], ["diff", "--format", "markdown"]):
        run = cli(*command, "--set", "m/Y1.nop=400000")
        # MTTFd 20 and 5 years: PFHd = 1 / (MTTFd × 8760). T10d = 2e5 / nop: 2 years, then half a year.
        wanted = ["TRIAL", "b → a", "5.71e-6 → 2.29e-5", "Every 2 years", "Every 6 months"]
        assert [words for words in wanted if words not in run.out.replace("\\", "")] == [], command
        assert run.status == (command[0] != "diff")
    assert {path: path.read_bytes() for path in case.folder.rglob("*") if path.is_file()} == before


def test_diff_sets_a_trial_beside_a_revision(case, cli):
    case.commit()
    case.edit("library/components/c.csv", "2.5e5", "5e4")
    changes = json.loads(cli("diff", "HEAD", "--format", "json", "--set", "y/Y2.nop=400000").out)
    assert (changes["trial"], {each["id"] for each in changes["machines"]}) == (
        {"set": ["y/Y2.nop=400000"]},
        {"x", "y"},
    )


@pytest.mark.parametrize(
    "command",
    [
        ["check", "--format", "junit"],
        ["check", "--format", "github"],
        ["snapshot", "--output", "s.zip"],
        ["export", "--format", "pdf", "--output", "out"],
        ["review", "SF", "--by", "Checker"],
        ["tested", "VR-SF", "--by", "Tester"],
        ["diff", "m", "x"],
    ],
)
def test_nothing_is_stamped_released_or_reported_from_one(case, cli, command):
    run = cli(*command, "--set", "Y1.nop=1")
    assert (run.status, run.out) == (2, "")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("Y1", "NAME.KEY=VALUE"),
        ("Y1=3", "NAME.KEY=VALUE"),
        ("Y9.dc=90", "is called 'Y9'"),
        ("Y1.mtfd=9 years", "Did you mean 'mttfd'?"),
        ("Y1.dc=lots", "not a number"),
        ("Y1.dc=140 %", "dc:"),
        ("Y1.component=WAEK", "There is no component 'WAEK'"),
        ("Y1.software={level: d", "--set Y1"),
        ("Y1.dc.low=3", "--set Y1"),
        ("SS-SF.channel.2.dc=90", "has 1 item"),
        ("SS-SF.id=X", "cannot be tried"),
        ("VR-SF.result=passed", "--set VR-SF"),
        ("VR-SF.title=New", "Only the design"),
        (f"Y1.nop={HOSTILE}", "not a number"),
    ],
)
def test_a_setting_that_cannot_be_read_gives_no_result(case, cli, value, words):
    run = cli("check", "--set", value)
    assert (run.status, run.out, words in run.err) == (2, "", True), run.err


def test_another_component_keeps_nothing_that_vouched_for_the_old(project, cli):
    project.write("components/c.csv", "id,mttfd,source\nCP,100 years,Sheet\n")
    project.function(design(1, channel=[part(tag="Y1", **OIL)]))
    model(project)
    assert reached(cli, "Y1.component=CP") == {"m/SF": ("c", None), "x/SF": ("c", None)}
    assert reached(cli, "Y1.component=CP", "Y1.well_tried=yes, proven")["x/SF"] == ("c", "c")


@pytest.mark.parametrize("component", ["BETTER", "WEAK"])
@pytest.mark.parametrize("order", [list, reversed])
def test_a_setting_reaches_the_component_that_another_fits(case, cli, component, order):
    """Only x has BETTER, and none has WEAK. 6e4 / (0.1 × 100,000) is 6 years, 1.5e5 gives 15."""
    for b10d, expected in (("6e4", FALLS), ("1.5e5", STAYS)):
        values = order([f"Y2.component={component}", f"{component}.b10d={b10d}"])
        assert reached(cli, *values)["m/OPTION"] == expected


def test_a_setting_reaches_the_tag_in_a_subsystem_that_another_brings_in(project, cli):
    project.record("../library/subsystems/s.md", **single(part(tag="Y1", mttfd=20), id="OTHER"))
    project.function(single(part(tag="Y1", mttfd=20)))
    assert reached(cli, "SF.subsystems=[OTHER]", "Y1.mttfd=5 years") == {"m/SF": FALLS}


@pytest.mark.parametrize("name", ["A1", "SS"])
def test_a_bought_in_unit(project, cli, name):
    project.record("components/c.md", id="CP", declared=bought("e", pfhd=2e-7)["declared"])
    project.record("components/d.md", id="CQ", declared=bought("b")["declared"])
    project.machine(fitted=[{"tag": "A1", "component": "CP"}])
    project.function({"id": "SS", "tag": "A1"})
    assert reached(cli, f"{name}.declared.pl=c") == {"m/SF": ("d", "c")}
    assert reached(cli, f"{name}.declared.pfhd=2e-8") == {"m/SF": ("d", "e")}
    assert reached(cli, "A1.component=CQ") == {"m/SF": ("d", "b")}


def test_a_tried_dc_takes_the_place_of_an_fmeas_and_an_empty_value_removes_a_key(project, cli):
    project.write("faults/f.csv", "tag;subsystem;name;share;detected\nY1;SS;Sticks;100;yes\n")
    project.function(design(2, channel=[part(tag="Y1")]))
    assert [reached(cli, value)["m/SF"] for value in ("Y1.dc=60%", "SS.ccf.emc=")] == [
        ("d", "c"),
        ("d", None),
    ]


SHORTFALLS = [
    (design(2, channel=[part("ECU", dc=60)]), "d"),
    (single(use("Y1", component="CP")), "b"),
    (single(use('$(x) "1"', component="CP")), "b"),
    (single(part(b10=4000, nop=10000, dangerous=50)), "b"),
    (design("B"), "c"),
    (design(1, channel=[part(tag="K1")]), "c"),
    (design(2, 36, 90, test_rate=25), "d"),
    (design(3, ccf=CCF_65 | {"environment": None}), "d"),
    (design(2, channel=[use("A1", component="ECU", dc=99)]), "d"),
    (design("2M", channel=[part(**OIL)], hsr={"met": dict.fromkeys("ABCEFGHI", "So")}), "d"),
    (design("2M", channel=[use("V1", component="OIL")], hsr={"met": dict.fromkeys("ABCDEFGHI", "So")}), "d"),
    (bought("b"), "d"),
    (bought("c", pfhd=2e-6), "d"),
    ({"id": "SS", "component": "UNIT"}, "d"),
]


@pytest.mark.parametrize(("subsystem", "mplr"), SHORTFALLS)
def test_each_piece_of_advice_prints_the_trial_that_shows_it(project, cli, subsystem, mplr):
    for name, keys in {
        "CP": {"mttf": "4 years"},
        "ECU": {"mttfd": "100 years", "software": {"level": "b", "source": "Report"}},
        "OIL": {"mttfd": "100 years", **OIL, "hsr": {"met": {"d": "no"}}},
        "UNIT": {"declared": bought("b")["declared"]},
    }.items():
        project.record(f"components/{name}.md", id=name, source="Sheet", **keys)
    changes = project.one(subsystem, mplr=mplr).function.advice.changes
    explained = cli("explain", "SF").out
    assert changes
    for change in changes:
        assert (change.command in explained, "$" in change.command) == (True, False)
        (after,) = json.loads(cli("check", "--format", "json", *shlex.split(change.command)).out)["machines"]
        assert after["functions"][0]["mpla"] == change.level, change


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(
    category=st.sampled_from("B1234"),
    values=st.dictionaries(
        st.sampled_from(["b10d", "nop"]), st.sampled_from([2000, 70000, 3000000]), min_size=1
    ),
    dc=st.sampled_from([0, 60, 90, 99]),
)
def test_a_trial_gives_what_writing_it_gives(tmp_path_factory, category, values, dc):
    def written(**keys):
        project = Project(tmp_path_factory.mktemp("trial"))
        project.function(design(category, channel=[part(tag="Y1", **OIL, **keys)]), mplr="c")
        return project

    old = {"b10d": 1000000, "nop": 50000, "dc": 75}
    new = [f"Y1.{key}={value}" for key, value in (values | {"dc": f"{dc} %"}).items()]
    trial, truth = (
        tried(new, written(**old).cases).after.machines[0],
        written(**old | values | {"dc": dc}).assess().machine,
    )
    assert function_json(trial.functions["SF"], trial) == function_json(truth.functions["SF"], truth)


def test_the_headroom_that_explain_prints_holds_in_a_trial(case, cli):
    """Level b starts at 10 years: B10d 2e5 / (0.1 × 200,000)."""
    out = cli("explain", "m/Y1").out
    assert [words for words in ("10 years", "200000") if words not in out.partition("eadroom")[2]] == []
    assert [reached(cli, f"m/Y1.nop={each}")["m/SF"] for each in (200000, 200001)] == [STAYS, FALLS]


def test_advice_on_a_part_that_wears_keeps_its_replacement(project, cli):
    # MTTFd = 2e5 / (0.1 × 4e5) = 5 years. Level b needs 10 or more, so twice the cycles at least.
    project.function(single({"tag": "Y1", "b10d": 200000, "nop": 400000}), mplr="b")
    out = cli("explain", "SF").out
    assert ("Y1.b10d=400000" in out, "Y1.mttfd" in out) == (True, False)
    assert reached(cli, "Y1.b10d=400000") == {"m/SF": ("a", "b")}


def test_a_trial_of_one_machine_names_the_models_that_it_leaves_out(case, cli):
    assert "may reach them: x, y." in cli("explain", "SF", "--machine", "m", "--set", "Y1.nop=9").out
    assert "Not shown" not in cli("explain", "SF", "--set", "Y1.nop=9").out


def test_a_components_tried_dc_takes_the_place_of_its_fmea(project, cli):
    project.write("components/c.csv", "id,mttfd,source\nCP,100 years,Sheet\n")
    project.write("faults/f.csv", "component;name;share;detected\nCP;Sticks;100;yes\n")
    project.function(design(2, channel=[{"tag": "Y1", "component": "CP"}]))
    assert reached(cli, "CP.dc=60%") == {"m/SF": ("d", "c")}


@pytest.mark.parametrize("name", ["Y1", "CP"])
@pytest.mark.parametrize("on_the_use", [True, False])
def test_a_tried_dc_keeps_the_dangerous_share_of_the_failure_modes(project, cli, name, on_the_use):
    # MTTFd = 9 years / 100 %, level a. At the default of 50 % it would be 18 years, level b.
    modes = {"failure_modes": [{"name": "Sticks", "share": 100, "detected": "no"}]}
    project.record("components/CP.md", id="CP", mttf=9, source="Sheet", **({} if on_the_use else modes))
    project.function(single({"tag": "Y1", "component": "CP"} | (modes if on_the_use else {})))
    assert reached(cli, f"{name}.dc=0%") == {"m/SF": ("a", "a")}


def test_a_tags_tried_dc_takes_the_place_of_a_models_own(project, cli):
    project.function(design(2, channel=[{"tag": "Y1", "mttfd": 100}]))
    model(project, fitted=[{"tag": "Y1", "dc": 90}])
    assert reached(cli, "Y1.dc=60%")["x/SF"] == ("d", "c")


def in_each_order(cli, *values):
    first, *others = (reached(cli, *each) for each in itertools.permutations(values))
    assert others == [first] * len(others)
    return {name: after for name, (_, after) in first.items()}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["A1.component=POOR", "A1.declared.pfhd=2e-8"], {"m/SF": "b", "x/SF": "b"}),
        (["GOOD.declared.pl=c", "A1.declared.pfhd=2e-8"], {"m/SF": "c", "x/SF": "b"}),
        (["A1.declared.pfhd=2e-8", "A1.declared.source=Cert"], {"m/SF": "e", "x/SF": "b"}),
        (["m/SS.declared.pfhd=2e-8"], {"m/SF": "e", "x/SF": "b"}),
    ],
)
def test_one_declared_key_keeps_the_level_of_the_unit_that_is_fitted(project, cli, values, expected):
    for name, level in (("GOOD", "e"), ("POOR", "b")):
        project.record(f"../library/components/{name}.md", id=name, declared={"pl": level, "source": "Sheet"})
    project.machine(fitted=valve("GOOD", "A1"))
    project.function({"id": "SS", "tag": "A1"})
    model(project, fitted=valve("POOR", "A1"))
    assert in_each_order(cli, *values) == expected


@pytest.mark.parametrize(
    "values",
    [
        ["Y2.nop=90 000", "y/Y2.nop=400 000"],
        ["GOOD.b10d=2.1e5", "y/GOOD.b10d=5e4"],
        ["Y2.component=BETTER", "y/Y2.component=WEAK"],
        ["Y2.component=BETTER", "y/Y2.b10d=5e4"],
    ],
)
def test_a_setting_for_one_machine_wins_there_and_in_its_models(case, cli, values):
    """The first leaves Y2 over 20 years, level b. The second gives it 5, level a."""
    model(case, "z", based_on="y")
    levels = in_each_order(cli, *values)
    assert [levels[f"{name}/OPTION"] for name in "mxyz"] == ["b", "b", "a", "a"]


def test_a_setting_for_the_base_reaches_what_only_a_model_uses(case, cli):
    """Three valves of 20 years are 6.7 years, level a."""
    case.record("../y/functions/own.md", id="OWN", subsystems=[single(use("Y2"), id="SS-OWN")])
    case.edit(
        "y/functions/own.md", "id: OWN", "id: OWN\nhazards: [{id: H, scenarios: {person: operator, mplr: b}}]"
    )
    assert reached(cli, "m/Y2.qty=3")["y/OWN"] == FALLS
    assert reached(cli, "m/BETTER.b10d=5e4") == {"x/SF": FALLS}


def test_a_tags_setting_holds_in_a_channel_that_another_sets(case, cli):
    assert in_each_order(cli, "Y2.qty=3", "SS-SF.channel=[{tag: Y2}]")["m/SF"] == "a"


def test_a_tags_setting_holds_in_a_use_that_another_gives_that_tag(case, cli):
    assert in_each_order(cli, "Y2.qty=3", "m/SS-SF.channel.1.tag=Y2")["m/SF"] == "a"


@pytest.mark.parametrize("swap", ["Y2.component=BETTER", "y/Y2.component=BETTER"])
def test_a_model_keeps_its_own_operations_when_its_component_is_swapped(case, cli, swap):
    """2.5e5 / (0.1 × 500,000) is 5 years, level a; with the base's 100,000 it would be 25."""
    model(case, "y", fitted=[{"tag": "Y2", "nop": 500000}])
    assert in_each_order(cli, swap, "m/Y2.nop=100 000")["y/OPTION"] == "a"


def test_of_a_group_and_one_of_its_keys_the_later_wins(project, cli):
    project.function(bought("e") | {"tag": "A1"})
    key, group = "A1.declared.pl=c", "A1.declared={pl: d, source: Sheet}"
    assert [reached(cli, *each)["m/SF"][1] for each in ((key, group), (group, key))] == ["d", "c"]


def test_advice_can_be_added_to_a_trial_of_one_machine(case, cli):
    weak = arguments("y/Y2.b10d=5e4")
    advice = next(line for line in cli("explain", "y/OPTION", *weak).out.splitlines() if '--set "' in line)
    assert cli("explain", "y/OPTION", *weak).status == 1
    assert cli("explain", "y/OPTION", *weak, *shlex.split(advice)).status == 0


@pytest.mark.parametrize(
    ("of_the_component", "key", "value", "if_written", "if_tried"),
    [
        # 2e5 / (0.1 × 4e5) is 5 years, level a. Twice the cycles give 10 years, level b.
        ({"b10d": 200000, "nop": 400000}, "b10d", "4e5", None, "b"),
        ({"mttfd": "20 years", "technology": "hydraulic"}, "technology", "electrical", None, "b"),
        (
            {"mttfd": "20 years", "software": {"level": "a", "source": "R"}},
            "software",
            {"level": "b", "source": "R"},
            "a",
            "b",
        ),
        ({"mttfd": "20 years", "safety_principles": "no"}, "safety_principles", "yes, followed", None, "b"),
    ],
)
def test_a_setting_stands_for_a_changed_part_as_the_manual_says(
    project, cli, of_the_component, key, value, if_written, if_tried
):
    project.record("components/c.md", id="CP", source="Sheet", **of_the_component)
    project.function(single({"tag": "Y1", "component": "CP"}))
    text = value if isinstance(value, str) else json.dumps(value)
    assert reached(cli, f"Y1.{key}={text}")["m/SF"][1] == if_tried
    project.function(single({"tag": "Y1", "component": "CP", key: value}))
    assert project.assess().function.mpla == if_written


def test_a_swap_in_a_models_own_entry_keeps_the_hsr_denials_of_its_base(project, cli):
    """The base denies A to F. Category 2M then lacks the DC that it needs, as it does in the file."""
    for name in ("A", "B"):
        project.record(f"../library/components/{name}.md", id=name, mttfd="100 years", source="Sheet", **OIL)
    project.machine(fitted=[{"tag": "Y1", "component": "A", "hsr": {"met": dict.fromkeys("ABCDEF", "no")}}])
    project.function(design("2M", channel=[{"tag": "Y1"}], hsr={"met": dict.fromkeys("ABCDEFGHI", "So")}))
    model(project, fitted=[{"tag": "Y1", "hsr": {"met": {"I": "yes, it is bled"}}}])
    assert reached(cli, "x.fitted.1.component=B") == {"x/SF": (None, None)}
    assert reached(cli, "x/Y1.component=B", "x/Y1.well_tried=yes, proven")["x/SF"][1] == "d"
