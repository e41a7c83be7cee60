"""Where an evidence file is found, and what does not count as one."""

import hashlib

import pytest

from cases import bought

DIGEST = hashlib.sha256(b"Report").hexdigest()
POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{DIGEST}\nsize 6\n"


def with_evidence(project, name):
    project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=[name])
    return project.one(bought("d"))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tests/report.pdf", "has 'report.pdf' for 'Report.pdf'"),
        ("Tests\\Report.pdf", "has 'Tests' for 'tests'"),
        ("tests/Report.pdf.", "has 'Report.pdf.' for 'Report.pdf'"),
    ],
)
def test_a_name_that_only_windows_would_open(project, name, words):
    project.write("evidence/tests/Report.pdf", "Report")
    outcome = with_evidence(project, name)
    assert (
        words in outcome.finding("missing-file").message,
        outcome.machine.verifications["VR"].outcome,
    ) == (
        True,
        "open",
    )


PLACES = [
    ("../library/evidence/r.txt", "r.txt"),
    ("../library/evidence/r.txt", "evidence/r.txt"),
    ("Evidence/r.txt", "r.txt"),
    ("evidence/Pru\u0308fung.txt", "Prüfung.txt"),
]


@pytest.mark.parametrize(("stored", "name"), PLACES)
def test_where_it_is_found(project, stored, name):
    project.write(stored, "Report")
    (found,) = with_evidence(project, name).machine.case.attachments.values()
    assert found.sha256 == DIGEST


@pytest.mark.parametrize(
    ("stored", "name"), [PLACES[0], *(pytest.param(*each, marks=pytest.mark.sweep) for each in PLACES[1:])]
)
def test_wherever_it_is_found_it_can_be_released(project, cli, stored, name):
    project.write(stored, "Report")
    with_evidence(project, name)
    project.commit()
    assert cli("snapshot", "--machine", "m", "--output", "s.zip").status == 0


def test_the_machines_own_file_comes_before_the_librarys(project):
    project.write("evidence/r.txt", "Report")
    project.write("../library/evidence/r.txt", "Another")
    assert [each.sha256 for each in with_evidence(project, "r.txt").machine.case.attachments.values()] == [
        DIGEST
    ]


@pytest.mark.parametrize("pointer", [POINTER, POINTER.replace("\n", "\r\n"), POINTER[:50]])
def test_a_git_lfs_pointer_is_missing_evidence(project, cli, pointer):
    project.write("evidence/r.pdf", pointer)
    outcome = with_evidence(project, "r.pdf")
    assert "git lfs pull" in outcome.finding("missing-file").message
    project.commit()
    assert (outcome.machine.verifications["VR"].outcome, cli("snapshot", "--output", "s.zip").status) == (
        "open",
        1,
    )


@pytest.mark.parametrize("name", ["p.xlsx", "p.csv", "p.xml"])
def test_a_pointer_in_place_of_a_table(project, name):
    project.write(f"components/{name}", POINTER)
    assert "git lfs pull" in project.assess().finding("unreadable-file").message
