"""What Windows does with drives and open files, simulated. `make windows` meets the same in Wine."""

import errno
import ntpath
import os
import stat
import sys
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
import windows
import windows_python

from cases import design
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.publishing.documents.content.fonts import font_files
from mkdocs_safety_case.publishing.files import write_file, write_folder
from mkdocs_safety_case.publishing.reports import ci_reports
from mkdocs_safety_case.reading import file_names
from mkdocs_safety_case.reading.history.revisions import in_project

DENIED, SHARING_VIOLATION = 5, 32


@pytest.fixture
def refuse(monkeypatch):
    """Makes a method of Path fail for the paths that `when` picks; without `winerror`, as on Linux."""

    def patch(method, when, winerror=None):
        real = getattr(Path, method)

        def refusing(*paths, **options):
            if not when(*paths):
                return real(*paths, **options)
            error = PermissionError(errno.EACCES, "Permission denied", str(paths[0]))
            if winerror:
                error.winerror = winerror
            raise error

        monkeypatch.setattr(Path, method, refusing)

    return patch


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("workspace", "folder"),
    [
        (r"D:\Prüf fall", "safety_cases"),
        (r"d:\prüf fall", "safety_cases"),
        (r"C:\work", "D%3A/Prüf fall/safety_cases"),
        (r"\\server\share\work", "D%3A/Prüf fall/safety_cases"),
    ],
)
def test_annotations_name_the_file_from_any_drive(project, monkeypatch, workspace, folder):
    assessment = project.one(design(3)).assessment
    case = replace(assessment.case, root=PureWindowsPath(r"D:\Prüf fall\safety_cases"))
    monkeypatch.setattr(
        ci_reports, "os", SimpleNamespace(path=ntpath, environ={"GITHUB_WORKSPACE": workspace})
    )
    monkeypatch.setattr(file_names, "os", SimpleNamespace(path=ntpath))
    annotations = list(ci_reports.github_annotations(replace(assessment, case=case)))
    assert any(f" file={folder}/m/functions/SF.md,line=" in each for each in annotations)


@pytest.mark.parametrize("form", ["text", "github"])
def test_paths_stay_short_on_a_mapped_drive(project, cli, tmp_path, monkeypatch, form):
    project.function(design(3))
    expected = cli("check", "--format", form).out
    assert "safety_cases/m/functions/SF.md" in expected
    (tmp_path / "mapped").symlink_to(project.folder)
    monkeypatch.setattr(Path, "cwd", lambda: tmp_path / "mapped")
    assert cli("check", "--format", form).out == expected


@pytest.mark.parametrize("winerror", [DENIED, SHARING_VIOLATION])
@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("out/m.xlsx", "export --format xlsx --output out"),
        pytest.param("out/m/technical-file.pdf", "export --format pdf --output out", marks=pytest.mark.sweep),
        ("out/m.zip", "snapshot --draft --force --output out/m.zip"),
        ("safety_cases/m/functions/SF.md", "review SF --by Reviewer"),
    ],
)
def test_an_open_target_is_named_and_kept(project, cli, refuse, name, command, winerror, without_documents):
    project.function(design(3))
    if not Path(name).exists():
        write_file(Path(name), "Earlier")
    before = contents(project.folder)
    refuse("replace", lambda _, target: target == project.folder / name, winerror)
    done = cli(*command.split())
    assert done.status == 1
    assert f"{name} cannot be written" in done.err
    assert "Close the file" in done.err
    assert ("permission" in done.err) == (winerror == DENIED)
    assert contents(project.folder) == before


@pytest.mark.parametrize(
    ("method", "winerror", "exists"),
    [("replace", None, True), ("replace", DENIED, False), ("mkdir", DENIED, True)],
)
def test_a_lack_of_permission_is_not_called_an_open_file(tmp_path, refuse, method, winerror, exists):
    if exists:
        write_file(tmp_path / "a", "Earlier")
    refuse(method, lambda *_: True, winerror)
    with pytest.raises(SafetyCaseError, match=r"a cannot be written: Permission denied\.$"):
        write_file(tmp_path / "a", "Later")


def test_a_read_only_target_is_called_so_and_nothing_is_left_beside_it(tmp_path, refuse):
    def read_only(*paths):
        return paths[-1].exists() and not paths[-1].stat().st_mode & stat.S_IWRITE

    write_file(tmp_path / "a", "Earlier")
    (tmp_path / "a").chmod(stat.S_IREAD)
    refuse("replace", read_only, DENIED)
    refuse("unlink", read_only, DENIED)
    with pytest.raises(SafetyCaseError, match=r"it is read-only\.$"):
        write_file(tmp_path / "a", "Later")
    assert contents(tmp_path) == {tmp_path / "a": b"Earlier"}


@pytest.mark.parametrize("name", ["/", "safety_cases", "pipe"])
def test_a_drive_folder_or_device_is_refused_as_a_file(cli, name):
    os.mkfifo("pipe")
    done = cli("schema", "--output", name)
    assert done.status == 1
    assert "Name a file" in done.err
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("winerror", [DENIED, pytest.param(SHARING_VIOLATION, marks=pytest.mark.sweep), None])
def test_a_markdown_export_with_an_open_page_stays_as_it_was(project, cli, refuse, winerror):
    project.function(design(3))
    cli("export", "--format", "markdown", "--output", "out")
    before = contents(Path("out"))
    project.function(design(3, id="S2"), id="SF2")
    refuse("rename", lambda source, _: source.name == "safety", winerror)
    done = cli("export", "--format", "markdown", "--output", "out")
    assert done.status == 1
    assert "out/docs/safety cannot be written" in done.err
    assert ("Close the files" in done.err) == bool(winerror)
    assert contents(Path("out")) == before


def test_a_first_markdown_export_that_stopped_can_be_repeated(project, cli, refuse):
    project.function(design(3))
    refusals = iter([True])
    refuse("rename", lambda *_: next(refusals, False), DENIED)
    assert [cli("export", "--format", "markdown", "--output", "out").status for _ in range(2)] == [1, 0]


def test_the_old_folder_comes_back_if_the_new_one_cannot_be_moved_in(tmp_path, refuse):
    write_folder(tmp_path / "pages", {"old": "Earlier"})
    before = contents(tmp_path)
    refuse("rename", lambda source, _: (source / "new").exists(), DENIED)
    with pytest.raises(SafetyCaseError, match="pages cannot be written"):
        write_folder(tmp_path / "pages", {"new": "Later"})
    assert contents(tmp_path) == before


def test_a_font_is_found_in_the_letter_case_that_it_has_on_disk(tmp_path, monkeypatch):
    for name in ("arial.ttf", "ARIALBD.TTF", "arial.txt", "times.ttf"):
        (tmp_path / name).touch()
    monkeypatch.setattr(Path, "is_file", lambda path: path.with_name(path.name.lower()).exists())
    assert {path.name for path in font_files(tmp_path / "Arial.TTF")} == {"arial.ttf", "ARIALBD.TTF"}


def test_make_windows_names_the_missing_packages(monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    assert windows.main() == 1
    assert {"wine", "binutils-mingw-w64-x86-64"} <= set(capsys.readouterr().err.split())


@pytest.mark.parametrize(("code", "status"), [("exit(1)", 0), ("pass", 1), ("1 / 0", 1)])
def test_a_wrong_status_or_a_traceback_fails_a_step(tmp_path, code, status):
    with pytest.raises(windows_python.StepError):
        windows_python.run(sys.executable, "-c", code, cwd=tmp_path, status=status)


@pytest.mark.parametrize(("method", "held"), [("rename", "s.zip.sig"), ("replace", "s.zip")])
@pytest.mark.usefixtures("without_documents")
def test_an_archive_and_its_signature_are_replaced_together_or_not_at_all(project, cli, refuse, method, held):
    project.function(design(3))
    for name in ("s.zip", "s.zip.sig"):
        (project.folder / name).write_text("Old")
    before = contents(project.folder)
    refuse(method, lambda *paths: held in [Path(path).name for path in paths], SHARING_VIOLATION)
    run = cli("snapshot", "--draft", "--force", "--output", "s.zip")
    assert (run.status, "Close the file" in run.err, contents(project.folder)) == (1, True, before)


def test_an_input_on_another_drive_keeps_its_full_name(monkeypatch):
    monkeypatch.setattr(file_names, "os", SimpleNamespace(path=ntpath))
    case = SimpleNamespace(project=PureWindowsPath(r"D:\case"), root=PureWindowsPath(r"D:\case\safety_cases"))
    assert [in_project(case, file) for file in ("m/machine.md", r"E:\look\cover.html")] == [
        "safety_cases/m/machine.md",
        "E:/look/cover.html",
    ]


def test_a_page_of_an_earlier_export_that_cannot_be_deleted_is_named(tmp_path, monkeypatch):
    write_folder(tmp_path / "safety", {"index.md": "Met"})
    monkeypatch.setattr("shutil.rmtree", lambda path, ignore_errors: None)
    with pytest.raises(SafetyCaseError, match="out of date") as raised:
        write_folder(tmp_path / "safety", {"index.md": "Not met"})
    (leftover,) = tmp_path.glob(".*")
    assert (str(leftover) in str(raised.value), (tmp_path / "safety/index.md").read_text()) == (
        True,
        "Not met",
    )


@pytest.mark.parametrize(("held", "mixed"), [("technical-file.pdf", False), ("operator-manual.pdf", True)])
def test_an_export_that_stops_halfway_says_so(project, cli, refuse, held, mixed):
    project.function(design(3))
    refuse("replace", lambda source, target: target.name == held, SHARING_VIOLATION)
    run = cli("export", "--format", "pdf", "--output", "out")
    assert (run.status, "Close the file" in run.err, "mixes new and old" in run.err) == (1, True, mixed)
