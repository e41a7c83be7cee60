from fractions import Fraction

import pytest

from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from vendor import LIBRARY


@pytest.fixture
def vendor(project):
    project.write("../library/components/works.xml", LIBRARY)
    return project


@pytest.mark.parametrize(
    ("device", "years"),
    [
        ("100", 20000),
        ("300", Fraction(75, 2)),
        ("500", 200),
        ("600", 20),
        ("700", Fraction(10**6, 8760)),
        ("701", Fraction(10**6, 8760)),
    ],
)
def test_parts_and_rdf_only_where_the_figure_is_not_dangerous_already(vendor, device, years):
    outcome = vendor.one_part(component=f"works/{device}", name=None, source=None, nop=1000)
    assert (outcome.part.mttfd, outcome.part.part.label, outcome.part.part.role, outcome.codes) == (
        years,
        "Switch",
        "input",
        set(),
    )


@pytest.mark.parametrize(
    ("use_case", "level", "pfhd"),
    [("single channel", "c", "1.5e-9"), ("Dual channel", "e", "2.5e-9"), (1, "c", "1.5e-9")],
)
def test_the_pl_is_the_cap(vendor, use_case, level, pfhd):
    outcome = vendor.one(
        {"id": "SS", "component": "works/200", "use_case": use_case, "environment": "Tested"}
    )
    assert (outcome.level, outcome.function.pfhd, outcome.codes) == (level, Fraction(pfhd), set())


def test_a_subsystem_with_no_failure_rate(vendor):
    outcome = vendor.one({"id": "SS", "component": "works/400"})
    assert (outcome.level, outcome.function.pfhd, outcome.codes) == ("d", None, {"environment-evidence"})


@pytest.mark.parametrize(
    ("device", "use_case", "words"),
    [
        ("200", None, "1: Single channel"),
        ("200", "channel", "2: Dual channel"),
        ("800", None, "MTTF_d 900"),
        ("300", 2, "no single use case"),
    ],
)
def test_without_one_use_case_the_error_lists_the_choices(vendor, device, use_case, words):
    outcome = vendor.one_part(component=f"works/{device}", use_case=use_case)
    assert (words in outcome.finding("use-case-needed").message, outcome.level) == (True, None)


def test_only_devices_in_use_are_reported_on(vendor):
    outcome = vendor.one_part(component="works/100", name=None, nop=10)
    assert [name for name in outcome.machine.case.records if "/" in name] == ["works/100"]
    assert [(str(task.task), str(task.interval)) for task in manual_of(outcome.machine).tasks] == [
        ("Replace: Switch", "Every 10 years")
    ]
    assert (
        str(vendor.one_part(component="works/900").finding("invalid-value").location)
        == "library/components/works.xml:13"
    )
    mistyped, absent = (
        vendor.one_part(component=name).finding("unknown-reference").message
        for name in ("wroks/100", "works/101")
    )
    assert ("Did you mean 'works/100'" in mistyped, "Did you mean" in absent) == (True, False)


def test_parts_searches_all_components(vendor, cli):
    vendor.write("components/p.csv", "id,title,part_number\nCP,Pressure switch,P-7\n")
    found = cli("parts", "SWITCH").out
    assert (
        "CP " in found,
        "works/200" in found,
        "use_case 2: Dual channel" in found,
        "works/900" in found,
    ) == (True, True, True, False)
    assert len(cli("parts", "switch", "p-7").out.splitlines()) == 2
    assert cli("parts", "nothing").out == "No component matches.\n"


@pytest.mark.parametrize("content", ["<other/>", "<VDMA66413><open>", ""])
def test_other_xml_is_an_error(project, content):
    project.write("components/x.xml", content)
    assert project.assess().errors == {"unreadable-file"}


@pytest.mark.parametrize(("use_case", "level"), [(1, "c"), (2, "e")])
def test_a_fitted_device_keeps_its_use_case(vendor, use_case, level):
    vendor.machine(fitted=[{"tag": "A1", "component": "works/200", "use_case": use_case}])
    assert vendor.one({"id": "SS", "tag": "A1", "environment": "Tested"}).level == level
