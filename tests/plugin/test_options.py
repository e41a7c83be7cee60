import zipfile

import pytest
from mkdocs.exceptions import Abort

from cases import design, part, single
from mkdocs_safety_case.plugin.options import Options
from sites import Html

FUNCTION = "safety/m/technical-file/functions/SF/index.html"


@pytest.fixture
def case(project, monkeypatch):
    monkeypatch.delenv("SC_UNSET", raising=False)
    project.function(design(3))
    (project.folder / "templates").mkdir()
    (project.folder / "templates/function.html").write_text("<h1>Our own {{ f.id }}</h1>")
    return project


@pytest.mark.parametrize("value", ["null", "!ENV SC_UNSET "])
def test_an_option_without_a_value_has_its_default(case, value):
    site = case.configure(options=", ".join(f"{name}: {value}" for name in Options())).build()
    assert "Our own SF" in Html(site / FUNCTION).text
    assert (case.folder / ".cache/safety-case").is_dir()


def test_empty_folders_have_their_defaults_but_an_empty_cache_is_off(case):
    site = case.configure(options='cases_dir: "", templates_dir: "", cache_dir: ""').build()
    assert ("Our own SF" in Html(site / FUNCTION).text, (case.folder / ".cache").exists()) == (True, False)


def test_an_empty_variable_does_not_choose_the_widest_audience(case, monkeypatch, caplog):
    monkeypatch.setenv("SC_EMPTY", "")
    with pytest.raises(Abort):
        case.configure(options="audience: !ENV [SC_EMPTY, operator]").build()
    assert "audience comes from a variable that is empty" in caplog.text


def test_exports_and_snapshots_follow_the_option_headroom(project, cli, without_print):
    project.function(single(part(tag="Y1", mttfd=50)))
    config = project.folder / "mkdocs.yml"
    for mode, is_left_out in (("never", True), ("always", False)):
        config.write_text(f"site_name: S\nplugins: [safety-case: {{headroom: {mode}}}]\n")
        cli("export", "--format", "markdown", "--output", mode)
        assert cli("snapshot", "--draft", "--output", f"{mode}.zip").status == 0
        with zipfile.ZipFile(project.folder / f"{mode}.zip") as archive:
            pages = [archive.read(name).decode() for name in archive.namelist() if "/fitted/" in name]
        pages += [path.read_text("utf-8") for path in (project.folder / mode).rglob("fitted/index.md")]
        assert ["Headroom is left out" in page for page in pages] == [is_left_out] * 2
    config.write_text("site_name: S\nplugins: [safety-case: {headroom: yes}]\n")
    run = cli("export", "--format", "markdown", "--output", "out")
    assert (run.status, "headroom must be one of: auto, always, never" in run.err) == (2, True)
