import pytest

from cases import bought, steps_of


@pytest.mark.parametrize(
    ("declared", "level", "unconfirmed"),
    [
        ({"pl": "d"}, "d", False),
        ({"agpl": "c"}, "c", False),
        ({"sil": 1}, "c", False),
        ({"sil": 2}, "d", True),
        ({"sil": 3}, "e", True),
        ({"asil": "A"}, "b", False),
        ({"asil": "B"}, "c", False),
        ({"asil": "C"}, "d", False),
        ({"asil": "D"}, "e", False),
        ({"pl": "e", "sil": 2}, "d", False),
        ({"pl": "c", "agpl": "d"}, "c", False),
        ({"pl": "c", "pfhd": "1e-9"}, "c", False),
    ],
)
def test_declared_levels(project, declared, level, unconfirmed):
    outcome = project.one(bought(None, **declared))
    assert (outcome.level, outcome.codes) == (level, {"unconfirmed-table"} if unconfirmed else set())


def test_a_pfhd_or_an_sff_lowers_the_level(project):
    outcome = project.one(
        bought("e", asil="D", agpl="e", sil=3, pfhd="2e-6", sff=95, hft=0, element_type="B")
    )
    assert steps_of(outcome.subsystem) == [
        ("Declared level", "PL e, AgPL e, SIL 3, ASIL D", "e"),
        ("Cap by PFHd", "The declared PFHd is 2.00e-6", "c"),
        ("Cap by SFF", "Type B, SFF 95 %, HFT 0", "d"),
    ]
    assert (outcome.level, outcome.key_at("declared-level-lowered"), outcome.subsystem.declared.pl) == (
        "c",
        "declared",
        "e",
    )


# ISO/TS 15998-2, Tables E.2 and E.3, for HFT 0, 1 and 2.
@pytest.mark.parametrize(
    ("element_type", "shares", "levels"),
    [
        ("A", (0, 59.9), "cde"),
        ("A", (60, 89.9), "dee"),
        ("A", (90, 100), "eee"),
        ("B", (0, 59.9), (None, "c", "d")),
        ("B", (60, 89.9), "cde"),
        ("B", (90, 98.9), "dee"),
        ("B", (99, 100), "eee"),
    ],
)
def test_every_cell_of_the_sff_tables(project, element_type, shares, levels):
    for sff in shares:
        for hft, level in enumerate(levels):
            assert project.one(bought("e", sff=sff, hft=hft, element_type=element_type)).level == level


def test_what_the_sff_lacks_is_taken_at_its_worst(project):
    assert project.one(bought("e", sff=70)).level == "c"
    assert project.one(bought("e", hft=1)).key_at("ignored-value") == "hft"
    assert project.one(bought("e", element_type="A")).codes == {"ignored-value"}


@pytest.mark.parametrize("declared", [{"pfhd": "1e-9"}, {"pl": "QM"}, {"pl": "e", "pfhd": "1e-4"}])
def test_no_usable_level(project, declared):
    outcome = project.one(bought(None, **declared))
    assert (outcome.level, outcome.subsystem.pfhd, outcome.key_at("invalid-subsystem")) == (
        None,
        None,
        "declared",
    )


def test_a_declaration_needs_a_source_and_environmental_evidence(project):
    outcome = project.one(bought("d", source="yes", environment="TBD"))
    assert (outcome.level, outcome.key_at("missing-source"), outcome.key_at("environment-evidence")) == (
        "d",
        "declared",
        "declared",
    )
    assert project.one(bought("d", environment=None) | {"environment": "Our own test"}).codes == set()


def test_a_component_can_hold_the_declaration(project):
    subsystem = {"id": "SS", "component": "CP"}
    project.record("components/c.md", id="CP", title="Joystick", declared={"pl": "d"}, source="Certificate")
    outcome = project.one(subsystem)
    assert (outcome.level, outcome.subsystem.name, outcome.subsystem.kind) == ("d", "Joystick", "bought-in")
    assert (outcome.codes, outcome.key_at("environment-evidence")) == ({"environment-evidence"}, "component")
    project.record("components/c.md", id="CP", declared={"pl": "d"}, source="TODO")
    assert "missing-source" in project.one(subsystem).codes
    project.record("components/c.md", id="CP", mttfd=100)
    outcome = project.one(subsystem)
    assert outcome.subsystem.kind == "bought-in"
    assert (outcome.level, outcome.key_at("invalid-subsystem"), outcome.subsystem.component.id) == (
        None,
        "component",
        "CP",
    )


def test_its_own_declaration_is_not_raised_by_the_component_under_its_tag(project):
    project.record("components/c.md", id="CP", declared={"pl": "e"}, source="Certificate")
    project.machine(fitted=[{"tag": "A1", "component": "CP"}])
    assert project.one(bought("b") | {"tag": "A1"}).subsystem.declared.pl == "b"
