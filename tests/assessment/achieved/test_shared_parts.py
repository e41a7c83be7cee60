"""One physical part in two channels, or in two branches."""

import pytest

from cases import bought, design, parallel, part

PEDAL = part("Pedal", tag="P1", fault_exclusion="Solid steel")
REDUNDANT = "Two cores that check each other"


def valve(tag, **keys):
    return part(f"Valve {tag}", tag=tag, dc=90, **keys)


def core(claim=None):
    return part("ECU", tag="A1", dc=90, internal_redundancy=claim)


@pytest.mark.parametrize(
    ("first", "second", "key"),
    [
        ([PEDAL, valve("Y1")], [PEDAL, valve("Y2")], None),
        ([core(REDUNDANT)], [core(REDUNDANT)], None),
        ([core(REDUNDANT)], [core()], None),
        ([core()], [core(REDUNDANT)], None),
        ([valve("Y1")], [part(tag="P2", fault_exclusion="Solid")], None),
        ([core(REDUNDANT)], [core("no")], "tag"),
        ([core("TODO")], [core("TODO")], "tag"),
        ([core(REDUNDANT), valve("Y1")], [core(REDUNDANT), valve("-Y1")], "tag"),
        ([PEDAL, valve("Y1")], [valve("P1")], "tag"),
        ([valve("P1")], [PEDAL, valve("Y1")], "tag"),
        ([PEDAL, valve("Y1")], [PEDAL], "second_channel"),
        ([PEDAL], [PEDAL, valve("Y1")], "channel"),
    ],
)
def test_what_two_channels_may_share(project, first, second, key):
    outcome = project.one(design(3, channel=first, second_channel=second))
    if key is None:
        assert (outcome.level, outcome.codes) == ("d", set())
    else:
        assert (outcome.level, outcome.key_at("common-cause")) == (None, key)


def test_internal_redundancy_needs_its_reason(project):
    outcome = project.one(design(3, channel=[core("yes")], second_channel=[core()]))
    assert (outcome.level, outcome.key_at("unjustified-claim")) == ("d", "internal_redundancy")


def ecu(role=None, **keys):
    return part("ECU", tag="A1", dc=90, role=role, **{"technology": "electronic"} | keys)


@pytest.mark.parametrize(
    ("functional", "test", "key"),
    [
        ([ecu("logic"), valve("Y1", role="output")], [ecu("logic"), valve("Y2", role="output")], None),
        ([ecu(), valve("Y1")], [ecu(), valve("Y2")], None),
        ([ecu(), valve("Y1")], [valve("B1"), ecu()], None),
        ([ecu(technology=None, complex=True), valve("Y1")], [valve("B1"), ecu(technology=None)], None),
        ([valve("B1"), ecu()], [ecu(), valve("Y2")], None),
        ([valve("Y1", role="output"), ecu()], [valve("B1"), ecu()], None),
        ([ecu("output")], [ecu("logic"), valve("Y2")], None),
        ([ecu("logic"), valve("Y1")], [valve("B1"), ecu("output")], None),
        ([valve("B1", role="input"), valve("Y1")], [valve("B1"), valve("Y2")], None),
        ([valve("B1"), valve("Y1")], [valve("B1", role="input"), valve("Y2")], None),
        ([PEDAL, valve("Y1")], [PEDAL, valve("Y2")], None),
        ([PEDAL, valve("Y1")], [PEDAL, part(fault_exclusion="Solid")], None),
        ([valve(None)], [valve(None)], None),
        ([ecu("logic"), valve("Y1")], [ecu("logic")], "test_channel"),
        ([ecu("logic"), valve("Y1")], [ecu("logic"), PEDAL], "test_channel"),
        ([PEDAL, valve("Y1")], [PEDAL], "test_channel"),
        ([valve("Y1", role="output")], [valve("B1"), valve("-y1", role="output")], "tag"),
        ([valve("Y1", role="output")], [valve("Y1"), valve("B1")], "tag"),
        ([valve("B2"), valve("Y1")], [valve("Y1", role="output"), valve("B1")], "tag"),
        ([valve("B2"), valve("Y1"), PEDAL], [valve("Y1"), valve("B1")], "tag"),
        ([valve("B1"), valve("Y1")], [valve("B1"), valve("Y2")], None),
        ([valve("B1"), ecu()], [valve("B2"), ecu()], "tag"),
        ([ecu("output")], [ecu(), valve("B2")], "tag"),
        ([valve("P1")], [valve("B1"), PEDAL], "tag"),
        ([PEDAL], [valve("B1"), valve("P1")], "tag"),
    ],
)
def test_what_a_test_channel_may_share(project, functional, test, key):
    outcome = project.one(design(2, channel=functional, test_channel=test), mplr="QM")
    if key is None:
        assert (outcome.level, outcome.errors) == ("d", set())
    else:
        assert (outcome.level, outcome.key_at("common-cause")) == (None, key)


@pytest.mark.parametrize(
    ("tags", "level"),
    [(("A1", "-a1"), None), (("A1", None), None), (("TBD", "TBD"), None), (("A1", "A2"), "d")],
)
def test_a_bought_in_unit_in_two_branches(project, tags, level):
    project.record("components/c.md", id="CP", declared=bought("c")["declared"])
    branches = [{"id": name, "component": "CP", "tag": tag} for name, tag in zip("AB", tags, strict=True)]
    assert project.one(parallel(*branches)).level == level


def test_untagged_units_of_one_title_may_be_one(project):
    branches = [bought("c", name) | {"title": "Controller"} for name in "AB"]
    assert project.one(parallel(*branches)).codes == {"possibly-shared-part"}
    assert project.one(parallel(bought("c", "A"), bought("c", "B"))).codes == set()
