"""A hazard may name the functions that guard it."""

from cases import bought
from models import levels, machines, own_hazard


def test_a_hazard_raises_each_function_that_it_names(project):
    project.function(bought("c"), title="Steer")
    project.function("SS", id="OTHER")
    own_hazard(project, "m", "HZ", "c", function=["Steer", "OTHER"])
    assert levels(project.assess().machine) == {"OTHER": ("c", "c"), "SF": ("c", "c")}


def test_a_title_that_two_functions_have_means_neither(project):
    project.function(bought("c"), title="Steer")
    project.function("SS", id="OTHER", title="Steer")
    own_hazard(project, "m", "HZ", "c", function="Steer")
    outcome = project.assess()
    assert (outcome.key_at("unknown-reference"), outcome.errors, sorted(outcome.machine.hazards)) == (
        "function",
        {"unknown-reference"},
        ["HZ", "HZ-OTHER", "HZ-SF"],
    )


def test_a_hazard_with_no_requirement_needs_no_function(project):
    project.function(bought("c"))
    own_hazard(project, "m", "HZ", "QM", function="Radio")
    assert project.assess().codes == set()


def test_a_machines_hazard_on_a_librarys_function_is_its_own(project):
    project.function(bought("c"), folder="../library/functions")
    for name in "mn":
        project.record(f"../{name}/machine.md", id=name, functions=["SF"])
    own_hazard(project, "n", "HZ", "c", function="SF")
    own_hazard(project, "library", "SHARED", "b", function="SF")
    assert [each.functions["SF"].mplr for each in machines(project).values()] == ["b", "c"]


def test_a_librarys_hazard_names_only_the_librarys_functions(project):
    project.function(bought("c"))
    own_hazard(project, "library", "HZ", "d", function="SF")
    outcome = project.assess()
    assert (outcome.finding("unknown-reference").location.file, outcome.level) == (
        "library/hazards/HZ.md",
        None,
    )
