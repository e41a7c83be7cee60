import codecs

import pytest

from cases import bought, design, hazard, stated
from mkdocs_safety_case import load_case
from mkdocs_safety_case.model.errors import UsageError

TEXT = """---
id: SF
title: TITLE
hazards:
  - {id: HZ, scenarios: [{mplr: b}]}
subsystems:
  - id: SS
    category: B
    channel:
      - {name: Valve, mttfd: 12}
---
Body
"""
GERMAN, RUSSIAN = "Größe prüfen", "Стояночный тормоз"


def titled(title=GERMAN):
    return TEXT.replace("TITLE", title)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.md", codecs.BOM_UTF8 + titled().encode()),
        ("a.md", titled().replace("\n", "\r\n")),
        ("a.md", titled().replace("\n", "\r")),
        ("a.md", titled().encode("utf-16")),
        ("a.md", codecs.BOM_UTF16_BE + titled().encode("utf-16-be")),
        ("a.md", titled().encode("utf-16-le")),
        ("a.md", "\n \n" + titled()),
        ("a.md", titled().replace("---\n", "---  \n")),
        ("a.md", titled().removesuffix("\nBody\n")),
        ("A.MD", titled()),
        ("a.markdown", titled()),
        ("Frein à main/mon fichier é.md", titled()),
    ],
)
def test_files_as_editors_save_them(project, name, content):
    project.write(f"Functions/{name}", content)
    outcome = project.assess()
    assert (outcome.function.function.title, outcome.subsystem.mttfd, outcome.level) == (GERMAN, 12, "b")
    assert "encoding-assumed" not in outcome.codes


@pytest.mark.parametrize(("title", "encoding"), [(GERMAN, "windows-1252"), (RUSSIAN, "windows-1251")])
def test_a_legacy_code_page_is_named(project, title, encoding):
    project.write("functions/a.md", titled(title).encode(encoding))
    outcome = project.assess()
    finding = outcome.finding("encoding-assumed")
    assert (outcome.function.function.title, encoding in finding.message, finding.location.line) == (
        title,
        True,
        3,
    )


@pytest.mark.parametrize(
    "name",
    [
        "~$a.md",
        ".#a.md",
        "a.md~",
        "a.md.bak",
        ".a.md.swp",
        "#a.md#",
        "a.md.orig",
        "README.md",
        "Thumbs.db",
        ".~lock.a.xlsx#",
    ],
)
def test_lock_and_backup_files_are_ignored(project, name):
    project.write(f"functions/{name}", b"\x00\xff")
    assert project.one(bought("e")).codes == set()


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "words"),
    [
        ("    category", "\tcategory", "unreadable-file", 8, "tab"),
        ("TITLE", "“Brake: service”", "unreadable-file", 3, "Typographic quotes"),
        ("TITLE", "“Brake”", "invalid-value", 3, "Typographic quotes"),
        ("title: TITLE", "title:\xa0TITLE", "unreadable-file", 3, "non-breaking space"),
        ("TITLE", "Brake: service", "unreadable-file", 3, "colon"),
        ("TITLE", '"C:\\data"', "unreadable-file", 3, "backslash"),
        ("TITLE", '"\\e[31m"', "invalid-value", 3, "control character"),
        ("TITLE", "!!python/object/apply:os.getcwd []", "unreadable-file", 3, "cannot begin with !"),
        ("TITLE", "*important*", "unreadable-file", 3, "quotes"),
        ("TITLE", "a\x1bb", "unreadable-file", 3, "U+001B"),
        (
            "title: TITLE",
            "<<<<<<< HEAD\ntitle: A\n=======\ntitle: B\n>>>>>>> other",
            "unreadable-file",
            3,
            "git conflict",
        ),
        ("Body", "<<<<<<< HEAD", "unreadable-file", 12, "git conflict"),
        ("---\nid", "id", "unreadable-file", 1, "no front matter"),
        ("---\nBody", "", "unreadable-file", 1, "not closed"),
        ("subsystems:", "---\nsubsystems:", "unreadable-file", 6, "more keys follow"),
        ("subsystems:", "---\n  - {id: H2}\nsubsystems:", "unreadable-file", 6, "more keys follow"),
        ("mttfd: 12}", "mttfd: 12", "unreadable-file", 10, "brackets"),
        ("mttfd: 12", "mtfd: 12", "unknown-key", 10, "Did you mean 'mttfd'?"),
        ("title: TITLE", "origin: x", "unknown-key", 3, "under 'extra:'"),
        ("title: TITLE", "body: x", "unknown-key", 3, "under 'extra:'"),
        ("mttfd: 12", "mttfd: 12, MTTFd: 200", "duplicate-key", 10, "already given on line 10"),
        ("id: SF\n", "", "missing-key", 2, "'id' is required"),
        ("id: SS", "id: HZ", "duplicate-id", 7, "already used at m/functions/a.md:5"),
        ("id: SS", "id: sf", "duplicate-id", 7, "differs only in case"),
        ("id: SF", "id: ../SF", "invalid-value", 2, "unsafe"),
        ("id: SF", "id: CON", "invalid-value", 2, "unsafe"),
        ("id: SF", "id: a:b", "invalid-value", 2, "unsafe"),
        ("hazards:\n", "hazards:\n  - HZ1\n", "unknown-reference", 5, "Did you mean 'HZ'?"),
        ("hazards:\n", "hazards:\n  - SS\n", "unknown-reference", 5, "is a subsystem"),
        (
            "subsystems:\n",
            "subsystems:\n  - {id: A, series: [{id: B, parallel: [A]}]}\n",
            "reference-cycle",
            7,
            "A → B → A",
        ),
        ("{id: HZ,", "{id: HZ, failure_mode: oops,", "invalid-value", 5, "not one of"),
    ],
)
def test_a_fault_is_an_error_with_its_line(project, old, new, code, line, words):
    project.write("functions/a.md", TEXT.replace(old, new, 1))
    outcome = project.assess()
    finding = outcome.finding(code)
    assert (outcome.errors, str(finding.location), words in finding.message) == (
        {code},
        f"m/functions/a.md:{line}",
        True,
    ), finding


def test_text_cut_at_a_comment_is_a_warning(project):
    project.write("functions/a.md", titled("Valve #2"))
    assert "ends at 'Valve'" in project.assess().finding("text-cut-at-comment").message
    project.write("functions/a.md", titled("Valve  # a comment"))
    assert "text-cut-at-comment" not in project.assess().codes


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("function/a.md", "file-not-read"),
        ("a.md", "file-not-read"),
        ("functions/a.md.txt", "file-not-read"),
        ("functions/a.yaml", "file-not-read"),
        ("components/a.xls", "file-not-read"),
        ("../a.md", "file-not-read"),
        ("../other/functions/a.md", "no-machine"),
    ],
)
def test_a_record_is_never_skipped_silently(project, name, code):
    project.write(name, TEXT)
    assert project.assess().errors == {code}


def test_all_errors_are_reported_together_and_nothing_earns_a_level(project):
    project.write("hazards/h.md", "---\nid: BROKEN\ntitle: a: b\n---\n")
    project.write("components/c.md", "---\nid: CP\nmttfd: -1\ncolour: red\n---\n")
    outcome = project.one(bought("e"), "GONE", hazards=["BROKEN", hazard(stated("a"))])
    assert sorted(finding.code for finding in outcome.findings) == [
        "invalid-value",
        "unknown-key",
        "unknown-reference",
        "unreadable-file",
    ]
    assert (outcome.function.mplr, outcome.level, outcome.function.met) == (None, None, False)


def test_a_file_that_cannot_be_decoded_is_the_only_error(project):
    project.write("../library/subsystems/s.md", "---\nid: SS\0\n---\n")
    assert project.one("SS").errors == {"unreadable-file"}


def test_one_machines_broken_file_leaves_the_other_assessed(project):
    project.record("../z/machine.md", id="z")
    project.write("../z/functions/a.md", "broken")
    outcome = project.one(bought("e"))
    assert (outcome.level, outcome.errors, [each.case.readable for each in outcome.assessment.machines]) == (
        "e",
        {"unreadable-file"},
        [True, False],
    )


def test_one_machine_is_loaded_with_the_library_beside_it(project):
    project.record("../library/components/c.md", id="CP", mttfd=12)
    project.function(design("B", channel=[{"component": "CP"}]))
    case = load_case(project.cases / "m")
    assert (case.findings, case.machines[0].records["CP"].at().file) == ((), "../library/components/c.md")


def test_ids_clash_with_the_library_and_between_machines(project):
    project.record("../library/subsystems/s.md", **bought("e"))
    project.record("../z/machine.md", id="M")
    assert [finding.code for finding in project.one(bought("e")).findings] == ["duplicate-id"] * 2


def test_a_library_outside_the_project_leaves_no_level(project, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (project.cases / "library").symlink_to(tmp_path / "elsewhere")
    outcome = project.one(bought("e"))
    assert (outcome.errors, outcome.level, outcome.function.met) == ({"path-outside-project"}, None, False)


def test_an_empty_or_absent_folder(tmp_path):
    assert [finding.code for finding in load_case(tmp_path).findings] == ["no-machine"]
    with pytest.raises(UsageError, match="not a folder"):
        load_case(tmp_path / "absent")


class TestEvidencePaths:
    def verify(self, project, name):
        project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=[name])
        return project.one(bought("e"))

    @pytest.mark.parametrize("name", ["r.txt", "evidence/r.txt", "../evidence/r.txt", "evidence\\r.txt"])
    def test_ways_to_name_a_file(self, project, name):
        project.write("evidence/r.txt", "abc")
        (attachment,) = self.verify(project, name).machine.case.attachments.values()
        # FIPS 180-2, example 1.
        assert attachment.sha256 == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

    @pytest.mark.parametrize(
        "name",
        [
            "../../../../secret.txt",
            "../../../secret.txt",
            "link.txt",
            "folder/secret.txt",
            "/etc/hostname",
            "C:/secret.txt",
            ".git/config",
        ],
    )
    def test_a_path_outside_the_project_is_refused(self, project, tmp_path, name):
        project.configure().commit()
        (tmp_path / "secret.txt").write_text("secret")
        evidence = project.write("evidence/r.txt", "").parent
        (evidence / "link.txt").symlink_to(tmp_path / "secret.txt")
        (evidence / "folder").symlink_to(tmp_path)
        assert self.verify(project, name).errors == {"path-outside-project"}

    def test_a_record_cannot_be_a_link_out_of_the_project(self, project, tmp_path):
        (tmp_path / "outside.md").write_text(TEXT)
        (project.function(bought("e"), id="A").parent / "link.md").symlink_to(tmp_path / "outside.md")
        assert "path-outside-project" in project.assess().errors
