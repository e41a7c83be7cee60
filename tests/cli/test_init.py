import json
import shutil

import pytest

from mkdocs_safety_case.standards.built_in_tables import Tables


@pytest.mark.parametrize("form", [[], ["--form", "wheel-loader"]])
@pytest.mark.parametrize("method", Tables().risk_methods)
def test_each_method_checks_at_once(project, cli, method, form):
    shutil.rmtree(project.cases)
    run = cli("init", "--method" if form else "--risk-method", method, *form)
    assert (run.status, "superseded" in run.out) == (0, True)
    check = cli("check", "--format", "json")
    assert (check.status, json.loads(check.out)["machines"][0]["functions"][0]["met"]) == (0, True)
    assert project.assess().machine.machine.risk_method == method
    from_chart = [*project.cases.glob("*/hazards/*.md"), *project.cases.glob("*/machine.md")]
    assert [path.name for path in from_chart if "superseded" not in path.read_text()] == []


@pytest.mark.sweep
@pytest.mark.parametrize("form", [[], ["--form", "wheel-loader"]])
@pytest.mark.parametrize("method", Tables().risk_methods)
def test_each_method_builds_at_once(project, cli, method, form):
    shutil.rmtree(project.cases)
    cli("init", "--risk-method", method, *form)
    assert (project.build() / "safety/index.html").is_file()


def test_an_unknown_method_writes_nothing(project, cli):
    run = cli("init", "new", "--risk-method", "iso-19014-2")
    assert (run.status, "Did you mean" in run.err, (project.folder / "new").exists()) == (2, False, False)
