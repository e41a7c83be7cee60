"""The command reads mkdocs.yml as the build does."""

import json
import shutil

import pytest
from mkdocs.exceptions import Abort, PluginError

from cases import bought

ELSEWHERE = "plugins: {safety-case: {cases_dir: cases}}"


@pytest.fixture
def two_cases(project):
    """The function OLD in the default folder, and NEW in cases/."""
    project.configure().function(bought("d"), id="OLD")
    shutil.copytree(project.cases, project.folder / "cases", ignore=shutil.ignore_patterns("OLD.md"))
    project.function(bought("d"), id="NEW", folder="../../cases/m/functions")
    return project


def configure(project, text, base=ELSEWHERE):
    (project.folder / "mkdocs.yml").write_text(f"site_name: S\n{text}\n")
    (project.folder / "shared").mkdir(exist_ok=True)
    (project.folder / "shared/middle.yml").write_text("INHERIT: base.yml\n")
    (project.folder / "shared/base.yml").write_text(base)


SETTINGS = [
    ("INHERIT: shared/middle.yml", "NEW"),
    ("INHERIT: shared/base.yml\nplugins: {safety-case: {engine: embedded}}", "NEW"),
    ("INHERIT: shared/base.yml\nplugins: [safety-case]", "OLD"),
    ("INHERIT: shared/base.yml\nplugins: {safety-case: null}", "OLD"),
    ("INHERIT: shared/base.yml\nplugins: {safety-case: {cases_dir: null}}", "OLD"),
    ("plugins: [safety-case: {cases_dir: !ENV CASES}]", "NEW"),
    ("plugins: [safety-case: {cases_dir: !ENV [NOT_SET, cases]}]", "NEW"),
    ("plugins: [safety-case: {cases_dir: !ENV NOT_SET}]", "OLD"),
    ("plugins: [safety-case: {cases_dir: ~}]", "OLD"),
    (f"theme: material\nplugins: [group: {{enabled: true, {ELSEWHERE}}}]", "NEW"),
    (f"theme: material\nplugins: [group: {{enabled: false, {ELSEWHERE}}}, safety-case]", "OLD"),
    ("plugins: [safety-case: {cases_dir: ''}]", "OLD"),
    ("extra: {ours: &ours {cases_dir: cases}}\nplugins: [safety-case: {<<: *ours}]", "NEW"),
    (f"extra: {{a: !!python/name:os.getcwd '', b: !relative ''}}\n{ELSEWHERE}", "NEW"),
]


@pytest.mark.parametrize(("text", "function"), SETTINGS)
def test_the_command_reads_the_case_that_is_named(two_cases, cli, monkeypatch, text, function):
    monkeypatch.setenv("CASES", "cases")
    configure(two_cases, text)
    for arguments in ((), (".",)):
        (machine,) = json.loads(cli("check", "--format", "json", *arguments).out)["machines"]
        assert [each["id"] for each in machine["functions"]] == [function]


@pytest.mark.parametrize(
    ("text", "function"),
    [SETTINGS[0], *(pytest.param(*each, marks=pytest.mark.sweep) for each in SETTINGS[1:])],
)
def test_the_build_reads_the_same_case(two_cases, monkeypatch, text, function):
    monkeypatch.setenv("CASES", "cases")
    configure(two_cases, text)
    pages = two_cases.build() / "safety/m/technical-file/functions"
    assert [page.name for page in pages.iterdir() if page.is_dir()] == [function]


@pytest.mark.parametrize(
    ("text", "base", "words"),
    [
        ("INHERIT: gone.yml", "", "gone.yml, which is not a file"),
        ("INHERIT: shared/base.yml", "INHERIT: middle.yml", "leads in a circle"),
        ("INHERIT: shared/base.yml", "a: 1\nb: c: d", "base.yml:2 cannot be read"),
        ("INHERIT: shared/base.yml", "a: \x01", "base.yml cannot be read as text"),
        ("plugins: [safety-case: {cases_dir: [a]}]", "", "cases_dir must be a path"),
        ("plugins: [safety-case: {cases_dir: Cases}]", "", "has 'Cases' for 'cases'"),
        ("plugins: [safety-case: {cases_dir: gone}]", "", "is not a folder"),
    ],
)
def test_a_setting_that_cannot_be_followed_reads_no_other_case(two_cases, cli, text, base, words):
    configure(two_cases, text, base)
    for arguments in ((), (".",)):
        run = cli("check", *arguments)
        assert (run.status, words in run.err, run.out) == (2, True, ""), run.err


def test_the_build_minds_letter_case_too(two_cases, caplog):
    configure(two_cases, "plugins: [safety-case: {cases_dir: Cases}]")
    with pytest.raises((Abort, PluginError)) as raised:
        two_cases.build()
    assert "has 'Cases' for 'cases'" in caplog.text + str(raised.value)


def test_no_plugins_at_all(two_cases, cli):
    configure(two_cases, "plugins:")
    assert "OLD" in cli("check").out
