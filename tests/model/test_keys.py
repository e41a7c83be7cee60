"""Each key is declared once, and everything else follows from that."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import mkdocs_safety_case
from cases import single
from mkdocs_safety_case.model.fields import Fields, Text
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.keys import Group
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.publishing.pages.templating import BUILT_IN
from sites import Html


def all_groups(model=Fields):
    ours = [each for each in model.__subclasses__() if each.__module__.startswith("mkdocs_safety_case")]
    return {group for each in ours for group in (each, *all_groups(each))}


def test_no_key_can_be_added_without_a_role():
    class Plain(Fields):
        colour: Text = ""

    with pytest.raises(TypeError, match=r"colour.*role"):
        Plain.declared_keys()


def test_what_a_declaration_names_exists():
    """A misspelt name would match nothing, and so leave a claim standing."""
    keys = [key for model in all_groups() for key in model.declared_keys().values()]
    known = {*Group, *Fitted.known_keys(), "declared"}
    named = {name for key in keys for name in (*key.instead_of, *key.rests_on)}
    assert ("component" in named, named - known) == (True, set())
    assert [key.name for key in keys if not (str(key.label) and str(key.help).endswith("."))] == []


def test_a_key_has_the_unit_of_its_type():
    units = {name: key.unit and str(key.unit.name) for name, key in PartData.declared_keys().items()}
    wanted = {"mttfd": "years", "lambda_d": "per hour", "b10d": "cycles", "dc": "%", "source": None}
    assert {name: units[name] for name in wanted} == wanted


def test_a_new_descriptive_key_of_a_part_needs_one_line(project, tmp_path):
    """A copy of the package gets the line, and then reads, inherits, tries, prints and exports it."""
    package = tmp_path / "copy" / "mkdocs_safety_case"
    shutil.copytree(Path(mkdocs_safety_case.__file__).parent, package)
    shutil.copytree(BUILT_IN, package / "templates", dirs_exist_ok=True)
    source = package / "model" / "hardware.py"
    line = '    paint: Text = editorial("finish", "How it is painted.", "")\n'
    source.write_text(source.read_text("utf-8").replace("    mttfd: ", f"{line}    mttfd: ", 1), "utf-8")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        command = [sys.executable, "-m", *arguments]
        done = subprocess.run(command, cwd=project.folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    project.write("../library/components/c.csv", "id,mttfd,source,paint\nCP,50 years,Sheet,Yellow <b>\n")
    project.machine(fitted=[{"tag": "Y1", "component": "CP"}])
    project.function(single({"tag": "Y1"}))
    project.record("../x/machine.md", id="x", based_on="m", fitted=[{"tag": "Y1", "paint": "Orange"}])
    (project.folder / "docs").mkdir(exist_ok=True)
    (project.folder / "mkdocs.yml").write_text("site_name: S\nplugins: [safety-case]\n")
    assert "Paint: Green" in run("mkdocs_safety_case", "explain", "m/SF", "--set", "Y1.paint=Green")
    run("mkdocs", "build")
    pages = {
        "m/technical-file/components/CP": "Finish Yellow <b>",
        "m/technical-file/functions/SF": "Finish: Yellow <b>",
        "x/technical-file/functions/SF": "Finish: Orange",
        "x/technical-file/fitted": "Finish: Orange",
        "x/technical-file/differences": "Finish: none → Orange",
    }
    site = project.folder / "site" / "safety"
    assert [page for page, text in pages.items() if text not in Html(site / page / "index.html").text] == []
    run("mkdocs_safety_case", "export", "--format", "xlsx", "--machine", "x", "--output", "out")
    book = openpyxl.load_workbook(next((project.folder / "out").rglob("*.xlsx")))
    assert dict(zip(*book["Fitted data"].values, strict=True))["paint"] == "Orange"
