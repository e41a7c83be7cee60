import pytest

from cases import bought, design, hazard, part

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
