from fractions import Fraction

import pytest

from cases import bought, design, mechanical, part
from mkdocs_safety_case.assessment.parts.maintenance import interval_text, manual_of


def schedule(outcome):
    return [
        (str(task.task), str(task.interval), task.by, task.functions)
        for task in manual_of(outcome.machine).tasks
    ]


@pytest.mark.parametrize(
    ("years", "hours", "text"),
    [
        ("7.99", 14062, "Every 7 years or 14062 operating hours, whichever comes first"),
        ("1", None, "Every 1 year"),
        ("0.99", None, "Every 11 months"),
        ("1/12", 0, "Every 1 month"),
        ("0.08", None, "Every 29 days"),
        ("1/366", None, "More often than once a day"),
    ],
)
def test_intervals_are_rounded_down(years, hours, text):
    assert str(interval_text(Fraction(years), hours)) == text


def test_a_part_that_wears_out_within_the_mission_time_is_replaced(project):
    project.machine(days_per_year=220, hours_per_day=8)
    (task,) = manual_of(project.one_part(name="Relay", tag="K1", b10d=200000, nop=30000).machine).tasks
    # T10d = 200000 / 30000 = 6.67 years; × 1760 h = 11733.3 h.
    assert (str(task.task), task.years, task.hours, task.by) == (
        "Replace: Relay (K1)",
        Fraction(20, 3),
        11733,
        "service",
    )
    assert str(task.interval) == "Every 6 years or 11733 operating hours, whichever comes first"
    assert str(task.reason) == "T10d is 6.666 years, under the machine's 20 years"


@pytest.mark.parametrize(
    ("b10d", "mission_time", "replaced"), [(20000, 20, False), (19999, 20, True), (20000, 21, True)]
)
def test_the_border_is_the_machines_mission_time(project, b10d, mission_time, replaced):
    project.machine(mission_time=mission_time)
    assert bool(schedule(project.one(design(2, test_channel=[part(b10d=b10d, nop=1000)])))) == replaced


def test_a_makers_mission_time_gives_a_replacement(project):
    project.record(
        "components/c.md",
        id="CP",
        title="Scanner",
        declared={"pl": "d"},
        mission_time=12,
        tasks=[{"task": "Wipe", "interval": "Daily"}],
    )
    subsystems = [
        {"id": "A", "component": "CP", "tag": "B1"},
        bought("d", "Joystick", mission_time=8),
        bought("d", "Lasting"),
        design("B", channel=[part("Hose", b10d=9000, nop=1000, mission_time=6)]),
    ]
    outcome = project.one(*subsystems)
    assert [task[:2] for task in schedule(outcome)] == [
        ("Wipe", "Daily"),
        ("Replace: Hose", "Every 6 years"),
        ("Replace: Joystick", "Every 8 years"),
        ("Replace: Scanner (B1)", "Every 12 years"),
    ]
    assert {str(task.reason).partition(" is ")[0] for task in manual_of(outcome.machine).tasks[1:]} == {
        "The maker's mission time"
    }


@pytest.mark.parametrize("nops", [(1000, 2000), (2000, 1000)])
def test_a_shared_part_is_replaced_for_all_its_operations(project, nops):
    # 10000 / (1000 + 2000) = 3.3 years
    project.function(design("B", id="S2", channel=[part("Relay", tag="K1", b10d=10000, nop=nops[0])]), id="A")
    assert schedule(project.one_part(name="Relay", tag="K1", b10d=10000, nop=nops[1])) == [
        ("Replace: Relay (K1)", "Every 3 years", "service", ["A", "SF"])
    ]


def test_tasks_and_parts_are_listed_once_with_their_functions(project):
    filter_task = {"task": "Change the filter", "interval": "Yearly"}
    project.record("components/c.md", id="CP", title="Valve", mttfd=100, tasks=[filter_task])
    channel = [
        {"component": "CP", "tag": "Y10"},
        {"component": "CP", "tag": "Y2", "tasks": [{"task": "Listen"}]},
        part("Valve", tag="Y2"),
    ]
    project.function(design("B", channel=channel), id="A")
    outcome = project.one(
        "SS", mechanical(title="Prop"), tasks=[{"task": "Try it", "interval": "Daily", "by": "operator"}]
    )
    assert schedule(outcome) == [
        ("Try it", "Daily", "operator", ["SF"]),
        ("Change the filter", "Yearly", "service", ["A", "SF"]),
        ("Listen", "Interval not given", "service", ["A", "SF"]),
        ("Inspect it", "Daily", "service", ["SF"]),
    ]
    assert [
        (p.name, p.tag, p.component and p.component.id, p.functions) for p in manual_of(outcome.machine).parts
    ] == [
        ("Prop", "", None, ["SF"]),
        ("Valve", "Y2", "CP", ["A", "SF"]),
        ("Valve", "Y10", "CP", ["A", "SF"]),
    ]
