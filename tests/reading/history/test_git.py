"""Submodules, Git LFS and merges, with the real git."""

import hashlib
import json
import shutil
import zipfile

import pytest

from cases import Project, bought, single, use
from mkdocs_safety_case import load_case
from mkdocs_safety_case.reading.history.revisions import read_revision
from sites import Html

LOCAL = ("-c", "protocol.file.allow=always")


def changes(cli, *revisions):
    run = cli("diff", *revisions, "--format", "json")
    assert run.status == 0, run.err
    return json.loads(run.out)["machines"]


def subjects(project, file="m/functions/SF.md"):
    return [commit.subject for commit in read_revision(load_case(project.cases)).history[file]]


class TestSubmodule:
    @pytest.fixture
    def library(self, project, tmp_path):
        """The checkout of the submodule."""
        origin = Project(tmp_path / "origin")
        origin.write("../../components/p.csv", "id,mttfd,source\nCP,25,Sheet\n")
        origin.function(single(use("B1", component="CP")), folder="../../functions")
        origin.write("../../components/spare.csv", "id,mttfd\nSPARE,5\n")
        shutil.rmtree(origin.cases)
        origin.commit("Write the library")
        project.configure().machine(functions=["SF"])
        project.commit()
        project.git(*LOCAL, "submodule", "add", "-q", origin.folder, "safety_cases/library")
        project.commit("Add the library")
        origin.folder = project.cases / "library"
        return origin

    def test_the_snapshot_names_the_pinned_commit(self, project, library, cli):
        assert (cli("snapshot", "--output", "s.zip").status, cli("verify", "s.zip").status) == (0, 0)
        shutil.unpack_archive(project.folder / "s.zip", project.folder / "bag")
        pinned, data = library.git("rev-parse", "HEAD"), project.folder / "bag/data"
        assert json.loads((data / "snapshot.json").read_text())["submodules"] == {
            "safety_cases/library": pinned
        }
        assert pinned in Html(data / "site/index.html").text
        assert subjects(project, "library/functions/SF.md") == ["Write the library"]

    def test_diff_reads_the_commit_that_each_side_pins(self, project, library, cli):
        assert changes(cli, "HEAD") == []
        project.edit("library/components/p.csv", "25", "20")
        library.commit()
        project.commit()
        ((function,),) = (machine["functions"] for machine in changes(cli, "HEAD~1", "HEAD"))
        assert [function[side]["subsystems"][0]["mttfd"] for side in ("before", "after")] == [25, 20]

    @pytest.mark.parametrize("committed_there", [False, True])
    @pytest.mark.parametrize("file", ["p.csv", "spare.csv"])
    def test_what_is_not_pinned_is_not_released(self, project, library, cli, committed_there, file):
        project.git("config", "submodule.safety_cases/library.ignore", "all")
        if file == "p.csv":
            project.edit("library/components/p.csv", "25", "26")
        else:
            (library.folder / "components/spare.csv").unlink()
        if committed_there:
            library.commit()
        run = cli("snapshot", "--output", "s.zip")
        assert (run.status, f"not committed: safety_cases/library/components/{file}" in run.err) == (1, True)

    def test_one_that_is_not_checked_out_is_an_error(self, project, library, cli):
        project.git("submodule", "deinit", "-q", "--all")
        assert "git submodule update" in project.assess().finding("unreadable-file").message
        assert (project.assess().errors, "is not here" in cli("diff", "HEAD").err) == (
            {"unreadable-file"},
            True,
        )


class TestLargeFiles:
    @pytest.fixture
    def case(self, project):
        if not shutil.which("git-lfs"):
            pytest.skip("Git LFS is not installed")
        project.git("init", "-q", "-b", "main")
        project.git("lfs", "install", "--local", "--skip-repo")
        (project.folder / ".gitattributes").write_text("*.pdf filter=lfs -text\n*.csv filter=lfs -text\n")
        project.write("evidence/r.pdf", b"Report\r\n")
        project.write("components/p.csv", "id,mttfd,source\nCP,25,Sheet\n")
        project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=["r.pdf"])
        project.function(single(use("B1", component="CP")))
        project.commit()
        assert project.git("show", "HEAD:safety_cases/m/evidence/r.pdf").startswith("version ")
        return project

    def test_with_the_content_nothing_has_changed_and_the_content_is_released(self, case, cli):
        assert (changes(cli, "HEAD"), cli("snapshot", "--output", "s.zip").status) == ([], 0)
        with zipfile.ZipFile(case.folder / "s.zip") as archive:
            assert archive.read("data/sources/m/evidence/r.pdf") == b"Report\r\n"

    def test_an_old_table_comes_from_the_local_store(self, case, cli):
        case.edit("m/components/p.csv", "25", "20")
        assert changes(cli, "HEAD")[0]["functions"][0]["before"]["subsystems"][0]["mttfd"] == 25
        shutil.rmtree(case.folder / ".git/lfs/objects")
        assert "git lfs fetch origin HEAD" in cli("diff", "HEAD").err

    def test_changed_evidence_shows_though_the_old_content_was_never_fetched(self, case, cli):
        case.write("evidence/r.pdf", b"Another")
        shutil.rmtree(case.folder / ".git/lfs/objects")
        (record,) = changes(cli, "HEAD")[0]["records"]
        assert (record["id"], hashlib.sha256(b"Another").hexdigest()[:8] in str(record)) == ("VR", True)


@pytest.mark.parametrize(("level", "earlier"), [("d", ["Delete", "Write"]), ("e", [])])
def test_a_restored_file_keeps_its_history_and_another_of_that_name_has_none(project, level, earlier):
    file = project.function(bought("d"))
    project.commit("Write")
    file.unlink()
    project.commit("Delete")
    project.function(bought(level))
    project.commit("Add")
    assert subjects(project) == ["Add", *earlier]


class TestMerges:
    @pytest.fixture
    def merging(self, project):
        """Main has edited SF, and a branch OTHER; the merge is not committed yet."""
        project.function(bought("d"))
        project.function(bought("d", "S2"), id="OTHER")
        project.commit("Write")
        project.git("checkout", "-qb", "side")
        project.function(bought("e", "S2"), id="OTHER")
        project.commit("Raise")
        project.git("checkout", "-q", "main")
        project.function(bought("c"))
        project.commit("Lower")
        project.git("merge", "--no-commit", "side")
        return project

    def test_a_merge_that_only_joins_is_not_listed(self, merging):
        merging.commit("Merge")
        assert (subjects(merging), subjects(merging, "m/functions/OTHER.md")) == (
            ["Lower", "Write"],
            ["Raise", "Write"],
        )

    @pytest.mark.parametrize("level", ["e", "d"], ids=["edits", "undoes"])
    def test_a_change_made_in_a_merge_is(self, merging, level):
        merging.function(bought(level))
        merging.function(bought("d", "S3"), id="NEW")
        merging.commit("Merge")
        assert (subjects(merging), subjects(merging, "m/functions/NEW.md")) == (
            ["Merge", "Lower", "Write"],
            ["Merge"],
        )

    def test_a_rename_in_a_merge_keeps_the_history(self, merging):
        merging.git("mv", "safety_cases/m/functions/SF.md", "safety_cases/m/functions/stop.md")
        merging.commit("Merge")
        assert subjects(merging, "m/functions/stop.md")[-2:] == ["Lower", "Write"]


def test_a_rename_of_letter_case_that_git_has_missed_is_named(project, cli):
    project.function(bought("d"))
    project.commit()
    (project.cases / "m/functions/SF.md").rename(project.cases / "m/functions/sf.md")
    assert "Git knows m/functions/sf.md as m/functions/SF.md" in cli("snapshot", "--output", "s.zip").err


@pytest.mark.parametrize("link", ["m/evidence/r.txt", pytest.param("library", marks=pytest.mark.sweep)])
def test_what_a_committed_link_leads_to_is_released_and_compared(project, cli, link):
    project.configure().function(bought("d"))
    project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=["r.txt"])
    report = project.write("../../shared/evidence/r.txt", "Report")
    (project.cases / "m/evidence").mkdir()
    (project.cases / link).symlink_to("../shared" if link == "library" else "../../../shared/evidence/r.txt")
    project.commit()
    assert (changes(cli, "HEAD"), cli("snapshot", "--output", "s.zip").status) == ([], 0)
    report.write_text("Another")
    assert "not committed: shared/evidence/r.txt" in cli("snapshot", "--output", "t.zip").err
    project.commit()
    assert [record["id"] for record in changes(cli, "HEAD~1", "HEAD")[0]["records"]] == ["VR"]


@pytest.mark.parametrize(
    ("file", "text", "refused"),
    [
        ("base.yml", "plugins: {safety-case: {templates_dir: look}}", True),
        ("mkdocs.yml", "INHERIT: base.yml\nplugins: {safety-case: {templates_dir: look}}", True),
        pytest.param("mkdocs.yml", "INHERIT: base.yml\nsite_name: Another", False, marks=pytest.mark.sweep),
    ],
)
def test_settings_that_shape_a_release_must_be_committed(project, cli, file, text, refused):
    project.function(bought("d"))
    project.write("../../base.yml", "site_name: S")
    project.write("../../mkdocs.yml", "INHERIT: base.yml")
    project.commit()
    project.write(f"../../{file}", text)
    run = cli("snapshot", "--output", "s.zip")
    assert (run.status, f"not committed: {file}" in run.err) == (refused, refused)
