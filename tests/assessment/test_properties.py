"""What must hold for any design."""

import copy
import tempfile
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases import Project, design, part
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.fields import Fields
from properties import for_any

MEASURES = ["separation", "diversity", "overload", "well_tried", "fmea", "training", "emc", "environment"]
CHANNELS = ("channel", "second_channel", "test_channel")


def all_but_some(names):
    return st.sets(st.sampled_from(names), max_size=3).map(
        lambda absent: {n: "So" for n in names if n not in absent}
    )


@st.composite
def designs(draw, name):
    subsystem = design(draw(st.sampled_from(["B", 1, 2, "2M", 3, 4])), id=name)
    for key in (key for key in CHANNELS if key in subsystem):
        lives = draw(st.lists(st.sampled_from([8, 20, 30, 45, 90, 150, 400, 3000]), min_size=1, max_size=3))
        dcs = st.sampled_from([99, 99, 95, 90, 75, 60, None])
        subsystem[key] = [
            part(f"{name} {key} {n}", mttfd=years, dc=draw(dcs), technology="hydraulic", well_tried="Proven")
            for n, years in enumerate(lives)
        ]
    if "test_rate" in subsystem:
        subsystem["test_rate"] = draw(st.sampled_from(["continuous", 50]))
    return subsystem | {
        "ccf": draw(all_but_some(MEASURES)),
        "hsr": {"met": draw(all_but_some(list("ABCDEFGHI")))},
    }


chains = (
    st.integers(1, 3).flatmap(lambda count: st.tuples(*(designs(f"S{n}") for n in range(count)))).map(list)
)
machines = st.fixed_dictionaries(
    {
        "rating": st.sampled_from(["table", "pfhd"]),
        "interpolate_dc": st.booleans(),
        "mission_time": st.sampled_from([20, 30]),
    }
)


def assessed(machine, subsystems, **keys):
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        project.machine(**machine)
        return project.one(*subsystems, **{"mplr": "QM", **keys}).function


def ranks(function):
    return [result.level.rank if result.level else -1 for result in (function.chain, *function.subsystems)]


def assert_no_better(machine, before, after):
    assert all(
        new <= old
        for old, new in zip(ranks(assessed(machine, before)), ranks(assessed(machine, after)), strict=True)
    )


def parts_of(subsystems):
    return [each for subsystem in subsystems for key in CHANNELS for each in subsystem.get(key, ())]


@for_any(machines, chains, st.data())
def test_a_lower_dc_never_raises_a_level(machine, subsystems, data):
    worse = copy.deepcopy(subsystems)
    for each in parts_of(worse):
        if "dc" in each:
            each["dc"] -= data.draw(st.sampled_from([0, 1, 9, 30]))
    assert_no_better(machine, subsystems, worse)


@for_any(machines, chains, st.data())
def test_a_lower_ccf_or_hsr_score_never_raises_a_level(machine, subsystems, data):
    worse = copy.deepcopy(subsystems)
    for subsystem in worse:
        for claims in (subsystem["ccf"], subsystem["hsr"]["met"]):
            del claims[data.draw(st.sampled_from(sorted(claims)))]
    assert_no_better(machine, subsystems, worse)


@for_any(machines, chains, st.sampled_from([99, 90, 50, 20]))
def test_shorter_lifetimes_all_round_never_raise_a_level(machine, subsystems, percent):
    worse = copy.deepcopy(subsystems)
    for each in parts_of(worse):
        each["mttfd"] = f"{each['mttfd'] * percent}e-2"
    assert_no_better(machine, subsystems, worse)


@for_any(machines, chains, st.randoms(use_true_random=False))
def test_the_order_of_parts_channels_and_subsystems_does_not_matter(machine, subsystems, random):
    shuffled = copy.deepcopy(subsystems)
    random.shuffle(shuffled)
    for subsystem in shuffled:
        for key in CHANNELS:
            random.shuffle(subsystem.get(key, []))
        if "second_channel" in subsystem:
            subsystem["channel"], subsystem["second_channel"] = (
                subsystem["second_channel"],
                subsystem["channel"],
            )
    first, second = (
        {
            result.id: (result.level, result.pfhd, result.mttfd, result.dcavg)
            for result in assessed(machine, each).chain.walk()
        }
        for each in (subsystems, shuffled)
    )
    assert first == second


@for_any(chains, st.permutations(["a", "b", "z/c"]), few=4, many=15)
def test_the_order_of_files_does_not_matter(subsystems, names):
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder))
        for name, subsystem in zip(names, subsystems, strict=False):
            project.record(f"subsystems/{name}.md", **subsystem)
        from_files = project.one(*(subsystem["id"] for subsystem in subsystems), mplr="QM").function
    in_place = assessed({}, subsystems)
    assert (ranks(from_files), from_files.pfhd) == (ranks(in_place), in_place.pfhd)


def as_typed(value):
    if isinstance(value, Fields):
        return {key: as_typed(getattr(value, key)) for key in value.known_keys() if getattr(value, key)}
    return str(value) if isinstance(value, Fraction | Claim | str) else value or None


@pytest.mark.parametrize("examples", [30, pytest.param(150, marks=pytest.mark.sweep)])
def test_every_suggested_change_reaches_the_mplr_when_typed_into_the_file(examples):
    tried = []

    @settings(max_examples=examples)
    @given(machines, designs("S0"))
    def check(machine, subsystem):
        achieved = assessed(machine, [subsystem]).mpla
        mplr = "abcdee"[achieved.rank if achieved else 1]
        advice = assessed(machine, [subsystem], mplr=mplr).advice
        for change in advice.changes if advice else ():
            changed = copy.deepcopy(subsystem)
            target = changed[change.part[0]][change.part[1]] if change.part else changed
            target |= {key: as_typed(value) for key, value in change.values.items()}
            result = assessed(machine, [changed], mplr=mplr)
            assert (result.met, result.mpla) == (True, change.level)
            tried.append(change)

    check()
    assert len(tried) > examples / 3


@given(st.sampled_from([3, 10, 30, 60, 90, 99, 100]), st.integers(1, 15))
def test_a_figure_is_never_shown_in_a_better_band(border, digits):
    step = Fraction(1, 10**digits)
    assert Fraction(display.figure(border - step)) < border == Fraction(display.figure(Fraction(border)))
    assert Fraction(display.rate((border + step) / 10**8)) > Fraction(border, 10**8)
