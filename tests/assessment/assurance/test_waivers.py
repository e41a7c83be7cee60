"""A waiver sets aside the warnings that it is written for, and no others."""

from dataclasses import replace

import pytest

from cases import Project, bought, design, hazard, part
from mkdocs_safety_case.assessment.assurance.waivers import apply_waivers
from mkdocs_safety_case.assessment.results.machine_results import Waived
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import ByPlace, listed, msg, plural
from mkdocs_safety_case.model.origin import Location
from models import machines, model

SOURCELESS = design("B", channel=[part(source=None)])


def waiver(code="missing-source", justification="Agreed with the assessor"):
    return [{"code": code, "justification": justification}]


def test_a_waiver_sets_a_warning_aside(project):
    outcome = project.one(SOURCELESS | {"waivers": waiver("Missing source")})
    (waived,) = outcome.machine.waived
    assert (outcome.codes, waived.finding.code, waived.justification, waived.holder) == (
        set(),
        "missing-source",
        "Agreed with the assessor",
        "SS",
    )


def test_a_waiver_covers_what_is_written_in_place_and_nothing_shared(project):
    assert project.one({"id": "IN", "series": [SOURCELESS]}, waivers=waiver()).codes == set()
    project.record("subsystems/s.md", **SOURCELESS)
    outcome = project.one("SS", waivers=waiver())
    assert (outcome.codes, outcome.key_at("waiver-unused"), outcome.finding("waiver-unused").record) == (
        {"missing-source", "waiver-unused"},
        "code",
        "SF",
    )


def test_a_function_may_waive_what_its_own_use_of_a_subsystem_causes(project):
    project.record("subsystems/s.md", **design("B", channel=[part(complex=True)]))
    project.function("SS", id="OTHER")
    assert (
        project.one("SS", waivers=waiver("software-evidence")).finding("software-evidence").function
        == "OTHER"
    )


def test_a_warning_from_reading_is_waived_in_its_own_file(project):
    project.function(bought("e"), waivers=waiver("text-cut-at-comment"))
    project.edit("m/functions/SF.md", "Stopped", "Stopped #2")
    project.write("machine.md", "---\nid: m\ntitle: Loader #2\n---\n")
    assert project.assess().finding("text-cut-at-comment").location.file == "m/machine.md"


@pytest.mark.parametrize(
    ("refused", "words"),
    [
        (waiver(justification="yes"), "needs a justification"),
        (waiver("level-not-met"), "cannot be waived"),
        (waiver("unconfirmed-table"), "cannot be waived"),
        (waiver("review-outdated"), "cannot be waived"),
        (waiver("mising-source"), "Did you mean 'missing-source'"),
    ],
)
def test_what_cannot_be_waived(project, refused, words):
    scenario = {
        "method": "iso-19014-1",
        "severity": "S3",
        "exposure": "E2",
        "controllability": "C3",
        "rationale": "So",
    }
    outcome = project.one(SOURCELESS, hazards=[hazard(scenario)], waivers=refused)
    assert outcome.codes == {"missing-source", "level-not-met", "unconfirmed-table", "waiver-refused"}
    assert words in outcome.finding("waiver-refused").message
    assert (outcome.key_at("waiver-refused"), outcome.finding("waiver-refused").record) == ("code", "SF")


def test_a_gap_that_the_machine_makes_an_error_cannot_be_waived(project):
    project.machine(require_verifications=True)
    assert project.one(bought("e"), waivers=waiver("not-verified")).errors == {"not-verified"}


@pytest.fixture(scope="module")
def heir(tmp_path_factory):
    """The model x, whose base m has a waiver of unused-record."""
    project = Project(tmp_path_factory.mktemp("heir"))
    project.machine(waivers=waiver("unused-record"))
    model(project)
    return machines(project)["x"]


def unused(what):
    return msg("Nothing uses {what}.", what=what)


def rows(count):
    return plural("Delete this row.", "Delete these rows.", count)


@pytest.mark.parametrize(
    ("in_base", "in_model", "is_waived"),
    [
        (unused("Y1"), unused("Y1"), True),
        (unused("m"), unused("x"), True),
        (unused(unused("m")), unused(unused("x")), True),
        (unused(listed(["Y1", "m"])), unused(listed(["Y1", "x"])), True),
        (unused(Location("m/fmea.csv", 3)), unused(Location("x/fmea.csv", 3)), True),
        (unused("the valve of m"), unused("the valve of x"), True),
        (unused(ByPlace("Y1", "Valve")), unused(ByPlace("Y1", "New valve")), True),
        (rows(2), rows(3), True),
        (unused("Y1"), unused("Y2"), False),
        (unused("Y1"), msg("Delete {what}.", what="Y1"), False),
        (unused("m"), unused("m"), False),
        (unused("m-1"), unused("x-1"), False),
        (unused(listed(["Y1", "m"])), unused(listed(["Y1", "x", "Y2"])), False),
        (unused(Location("m/fmea.csv", 3)), unused(Location("x/fmea.csv", 4)), False),
        (unused(Location("m/fmea.csv", 3)), unused(Location("m/fmea.csv", 3)), False),
        (unused(ByPlace("Y1", "Valve")), unused(ByPlace("Y2", "Valve")), False),
        (rows(1), rows(2), False),
    ],
)
def test_a_bases_waiver_covers_what_differs_only_in_the_machines_id(heir, in_base, in_model, is_waived):
    theirs = Code.UNUSED_RECORD.at(heir.base.machine.at(), in_base, "m")
    ours = Code.UNUSED_RECORD.at(heir.machine.at(), in_model, "x")
    base = replace(heir.base, waived=(Waived(theirs, "Agreed", "m"),))
    remaining, waived = apply_waivers([ours], replace(heir, base=base))
    assert (remaining, [each.finding for each in waived]) == (([], [ours]) if is_waived else ([ours], []))
