"""A model gives the same results as the same machine written out in full."""

import copy
import tempfile
from pathlib import Path

from hypothesis import strategies as st

from cases import YES_65, Project, hazard, stated
from mkdocs_safety_case.publishing.reports.results_json import results_json
from properties import for_any

TAGS = ["Y1", "Y2", "Y3", "K1", "K2", "S1"]
FUNCTIONS = ["A", "B", "C"]
COMPONENTS = {"SHORT": {"b10d": 300000}, "LONG": {"b10d": 4000000}, "STEADY": {"mttfd": "150 years"}}
LEVELS = st.sampled_from("abcde")
OPERATIONS = st.sampled_from([{"nop": 5000}, {"nop": 90000}, {"cycle_time": "30 s"}, {"cycle_time": "5 min"}])
SETTINGS = st.fixed_dictionaries(
    {},
    optional={
        "rule_set": st.sampled_from([1, 2]),
        "rating": st.sampled_from(["table", "pfhd"]),
        "border_tolerance": st.booleans(),
        "mission_time": st.sampled_from(["10 years", "30 years"]),
        "days_per_year": st.sampled_from([120, 360]),
        "hours_per_day": st.sampled_from([4, 20]),
    },
)


@st.composite
def subsystems(draw, name):
    category, tags = draw(st.sampled_from("B133")), draw(st.permutations(TAGS))

    def channel():
        data = {
            "dc": draw(st.sampled_from([60, 99])),
            "dc_justification": "Monitored",
            "well_tried": "yes, proven",
        }
        return [{"tag": tags.pop(), **data} for _ in range(draw(st.integers(1, 2)))]

    second = {"second_channel": channel(), "ccf": YES_65} if category == "3" else {}
    return {"id": f"SS-{name}", "category": category, "channel": channel(), **second}


@st.composite
def functions(draw, name):
    hazards = [hazard(stated(draw(LEVELS)), id=f"HZ-{name}")]
    return {"id": name, "hazards": hazards, "subsystems": [draw(subsystems(name))]}


@st.composite
def bases(draw):
    """A machine as plain data."""
    component = st.sampled_from(list(COMPONENTS))
    return {
        "settings": {"days_per_year": 220, "hours_per_day": 8} | draw(SETTINGS),
        "fitted": {tag: {"component": draw(component), **draw(OPERATIONS)} for tag in TAGS},
        "components": copy.deepcopy(COMPONENTS),
        "functions": {name: draw(functions(name)) for name in FUNCTIONS},
    }


def tags_of(machine):
    designs = [function["subsystems"][0] for function in machine["functions"].values()]
    return {part["tag"] for each in designs for part in (*each["channel"], *each.get("second_channel", ()))}


def vary(data, project, name, base_name, base):
    """Writes a model, and returns the whole machine, changed in the plainest way."""
    draw, whole, without, fitted = data.draw, copy.deepcopy(base), [], []
    settings = draw(SETTINGS)
    whole["settings"] |= settings
    for key, function in list(whole["functions"].items()):
        change = draw(
            st.sampled_from(["none", "none", "without", "function", "subsystem", "hazard", "more", "fewer"])
        )
        if change == "without":
            without.append(whole["functions"].pop(key)["id"])
        elif change == "function":
            whole["functions"][key] = draw(functions(key))
            project.record(f"../{name}/functions/{key}.md", **whole["functions"][key])
        elif change == "subsystem":
            function["subsystems"] = [draw(subsystems(key))]
            project.record(f"../{name}/subsystems/{key}.md", **function["subsystems"][0])
        elif change == "hazard":
            function["hazards"][-1]["scenarios"] = [stated(draw(LEVELS))]
            project.record(f"../{name}/hazards/{key}.md", **function["hazards"][-1])
        elif change == "more":
            function["hazards"].append(hazard(stated(draw(LEVELS)), id=f"HZ-{key}-{name}"))
            project.record(f"../{name}/hazards/{key}.md", **function["hazards"][-1], function=key)
        elif change == "fewer" and len(function["hazards"]) > 1:
            without.append(function["hazards"].pop()["id"])
        if change in ("without", "function"):
            # A hazard that has a file of its own would stay.
            without += [each["id"] for each in function["hazards"][1:]]
    for tag in sorted(tags_of(whole)):
        new = draw(
            st.just({}) | OPERATIONS | st.fixed_dictionaries({"component": st.sampled_from(list(COMPONENTS))})
        )
        old = whole["fitted"][tag]
        whole["fitted"][tag] = (
            {"component": old["component"]} if new and "component" not in new else old
        ) | new
        fitted += [{"tag": tag, **new}] if new else []
    if tags_of(whole) and draw(st.booleans()):
        component = whole["fitted"][min(tags_of(whole))]["component"]
        whole["components"][component] = {"b10d": draw(st.sampled_from([100000, 9000000]))}
        project.record(
            f"../{name}/components/c.md", id=component, source="Sheet", **whole["components"][component]
        )
    project.record(
        f"../{name}/machine.md", id=name, based_on=base_name, without=without, fitted=fitted, **settings
    )
    return whole


def write_out(project, name, machine):
    fitted = [{"tag": tag, **keys} for tag, keys in machine["fitted"].items()]
    project.record(f"../{name}/machine.md", id=name, fitted=fitted, **machine["settings"])
    for key, keys in machine["components"].items():
        project.record(f"../{name}/components/{key}.md", id=key, source="Sheet", **keys)
    for key, function in machine["functions"].items():
        project.record(f"../{name}/functions/{key}.md", **function)


def results(assessment, name):
    """All figures, and what is found on each function but for what it says of the base."""
    (machine,) = (each for each in assessment.machines if each.id == name)
    (figures,) = (each for each in results_json(assessment)["machines"] if each["id"] == name)
    found = {
        key: sorted(
            (f.code, f.message) for f in machine.findings_on(result.function) if f.code != "hazard-weakened"
        )
        for key, result in machine.functions.items()
    }
    return figures | {"id": None, "based_on": None}, found


@for_any(bases(), st.data(), few=10)
def test_a_model_of_a_model_is_the_machine_written_out_in_full(base, data):
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        write_out(project, "m", base)
        first = vary(data, project, "x", "m", base)
        second = vary(data, project, "y", "x", first)
        write_out(project, "x-in-full", first)
        write_out(project, "y-in-full", second)
        assessment = project.assess().assessment
    assert assessment.case.readable, assessment.case.findings
    for name in "xy":
        assert results(assessment, name) == results(assessment, f"{name}-in-full")
