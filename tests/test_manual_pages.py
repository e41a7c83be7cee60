"""Keeps the manual true."""

import ast
import json
import os
import re
import subprocess

import pytest
import reference
import yaml

import mkdocs_safety_case
from cases import REPOSITORY, bought
from mkdocs_safety_case.cli.main import application
from mkdocs_safety_case.plugin.events import Options
from mkdocs_safety_case.reading import limits

IDENTITY = {
    f"GIT_{who}_{what}": value
    for who in ("AUTHOR", "COMMITTER")
    for what, value in (("NAME", "Test"), ("EMAIL", "test@example.org"))
}


def page(name):
    return (REPOSITORY / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def shell(script, folder, **variables):
    return subprocess.run(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | IDENTITY | variables,
        capture_output=True,
        text=True,
    )


def test_the_generated_pages_are_current():
    assert [
        path.name for path, text in reference.pages().items() if path.read_text(encoding="utf-8") != text
    ] == []


@pytest.mark.sweep
def test_the_manual_and_the_sample_build_strictly(tmp_path):
    run = subprocess.run(
        ["mkdocs", "build", "--strict", "-d", tmp_path], cwd=REPOSITORY, capture_output=True, text=True
    )
    assert (run.returncode, "cross monitoring" in (tmp_path / "index.html").read_text()) == (0, True), (
        run.stderr
    )


def test_the_tutorial_leads_from_an_empty_folder_to_a_snapshot(tmp_path):
    start, explain, release = blocks("getting-started", "sh")
    fitted, function, verification = blocks("getting-started", "yaml")
    assert "0 errors, 3 warnings" in shell(start, tmp_path).stdout
    machine, file, report, record = (
        tmp_path / name for name in re.findall(r"`(safety_cases/\S+\.\w+)`", page("getting-started"))
    )
    machine.write_text(machine.read_text().replace("fitted:\n", f"fitted:\n{fitted}"))
    file.write_text(function.replace("dc: 90", "dc: 60", 1))
    assert "DC of Controller from 60 % to 90 % gives d" in shell(explain, tmp_path).stdout
    for path, text in ((file, function), (report, "Illustrative"), (record, verification)):
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    run = shell(f"{explain}mkdocs build --strict\n{release}", tmp_path)
    assert (run.returncode, "MPLa: d" in run.stdout, "INTACT" in run.stdout) == (0, True, True), run.stderr
    assert "DRAFT" not in run.stdout


def test_the_ci_recipes_and_the_hook(project):
    project.function(bought("d"), mplr="d")
    base = project.commit()
    project.git("update-ref", "refs/remotes/origin/main", base)
    project.function(bought("c"), mplr="d")
    github, gitlab = map(yaml.safe_load, blocks("ci", "yaml"))
    commands = [step.get("run", "") for step in github["jobs"]["safety-case"]["steps"]] + gitlab[
        "safety-case"
    ]["script"]
    variables = {
        "GITHUB_BASE_REF": "main",
        "GITHUB_STEP_SUMMARY": "summary.md",
        "CI_MERGE_REQUEST_DIFF_BASE_SHA": base,
    }
    assert [
        shell(line, project.folder, **variables).returncode
        for line in commands
        if line.startswith("safety-case")
    ] == [1, 0, 0, 1]
    assert [
        "Met → Not met" in (project.folder / name).read_text() for name in ("summary.md", "impact.md")
    ] == [True] * 2
    assert "<failure" in (project.folder / "safety-case.xml").read_text()
    hook = project.folder / ".git/hooks/pre-commit"
    hook.write_text(blocks("ci", "sh")[0])
    hook.chmod(0o755)
    with pytest.raises(subprocess.CalledProcessError):
        project.commit()
    project.function(bought("e"), mplr="d")
    assert project.commit() != base


def test_the_examples_of_a_risk_graph_a_table_and_a_template(project):
    project.machine(risk_method="company-graph")
    project.write("tables/t.md", blocks("tables", "yaml")[0])
    project.write("components/p.csv", blocks("spreadsheets", "text")[0])
    project.write("../../templates/function.html", blocks("site", "jinja")[0])
    outcome = project.required({"parameters": {"harm": "grave", "speed": "slow"}})
    assert (outcome.function.mplr, outcome.machine.case.records["CP-sensor"].mttfd) == ("c", 37.5)
    assert (
        "<p>Project </p>" in (project.build() / "safety/m/technical-file/functions/SF/index.html").read_text()
    )


def test_the_confidence_page_names_only_tests_and_files_that_exist():
    modules = (ast.parse(path.read_bytes()) for path in (REPOSITORY / "tests").rglob("test_*.py"))
    defined = {
        node.name for module in modules for node in ast.walk(module) if isinstance(node, ast.FunctionDef)
    }
    named = set(re.findall(r"`(test_\w+)`", page("confidence")))
    assert (bool(named), named - defined) == (True, set())
    files = re.findall(r"`([\w/]+\.py)`", page("confidence"))
    assert [name for name in files if not (REPOSITORY / "plugins/mkdocs_safety_case" / name).is_file()] == []


def test_every_command_option_and_limit_is_documented():
    assert [
        each.name for each in application().registered_commands if f"| `{each.name} " not in page("commands")
    ] == []
    assert [name for name in Options() if f"| `{name}` |" not in page("site")] == []
    values = {name: value for name, value in vars(limits).items() if name.isupper() and name != "MEGABYTE"}
    stated = [
        f"| {value // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f"| {value:,}"
        for name, value in values.items()
    ]
    assert [text for text in stated if text not in page("files")] == []


def test_the_json_example_has_the_real_keys(project, cli):
    def shape(value):
        if isinstance(value, dict):
            return {key: shape(item) for key, item in value.items()}
        return [shape(item) for item in value[:1]] if isinstance(value, list) else None

    project.function(bought("d", mission_time=10) | {"tag": "A1"})
    project.record("verifications/v.md", id="VR", verifies=["SF"])
    assert shape(json.loads(blocks("commands", "json")[0])) == shape(
        json.loads(cli("check", "--format", "json").out)
    )


def test_the_python_api(project, monkeypatch, capsys):
    project.function(bought("d"))
    monkeypatch.chdir(project.folder)
    exec(blocks("python-api", "python")[0])
    assert capsys.readouterr().out == "m SF a d True\n"
    assert sorted(re.findall(r"^\| `(\w+)` \|", page("python-api"), re.MULTILINE)) == sorted(
        mkdocs_safety_case.__all__
    )
