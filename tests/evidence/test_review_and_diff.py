import codecs
import datetime
import json
import re
import shutil

import pytest

from cases import HOSTILE, Project, bought, design, part

LOADER = [f"SF-{number:02}" for number in range(1, 13)]


def reviews_of(cli):
    machines = json.loads(cli("check", "--format", "json").out)["machines"]
    return {function["id"]: function["review"] for machine in machines for function in machine["functions"]}


def test_worsening_a_shared_component_outdates_and_lists_exactly_its_users(project, cli):
    shutil.rmtree(project.copy_sample().cases / "wheel-loader-high-lift")
    project.commit()
    assert cli("review", *LOADER, "EX-01", "EX-02", "EX-03", "--by", "Checker").status == 0
    project.commit("Review")
    assert set(reviews_of(cli).values()) == {"reviewed"}
    project.edit("library/components/controller.md", "mttf: 90 years", "mttf: 4 years")
    status = project.git("status", "--porcelain")
    # MTTFd 8 puts each channel with the controller in the low band. SF-07 also has a good channel:
    # 2/3 × (53.6 + 7.48 − 6.56) = 36 years, which is still high.
    levels = {
        "SF-02": ("d", "b"),
        "SF-06": ("c", "a"),
        "SF-07": ("d", "d"),
        # Its interlock is SF-07.
        "SF-12": ("b", "b"),
        "EX-02": ("d", "b"),
        "EX-03": ("b", "a"),
    }
    assert {name for name, state in reviews_of(cli).items() if state == "outdated"} == levels.keys()
    excavator, loader = json.loads(cli("diff", "HEAD", "--format", "json").out)["machines"]
    functions = excavator["functions"] + loader["functions"]
    assert {each["id"]: (each["before"]["mpla"], each["after"]["mpla"]) for each in functions} == levels
    assert [(each["id"], each["flipped"], each["through"]) for each in loader["functions"]] == [
        (name, name < "SF-07", ["component CP-controller"]) for name in ("SF-02", "SF-06", "SF-07", "SF-12")
    ]
    assert loader["records"][0]["fields"] == [{"name": "mttf", "before": "90", "after": "4"}]
    assert (loader["reviews_to_redo"], loader["verifications_to_redo"]) == (
        ["SF-02", "SF-06", "SF-07", "SF-12"],
        ["VR-01", "VR-02", "VR-03", "VR-04"],
    )
    assert (
        "| SF-02 | Met → Not met | d | d → b | component CP-controller |"
        in cli("diff", "HEAD", "--format", "markdown").out
    )
    assert project.git("status", "--porcelain") == status


def test_diff_between_two_revisions(project, cli):
    project.function(design("B", channel=[part("Relay", b10d=10000, nop=1000)]))
    project.function(bought("e", "S2"), id="GONE")
    first = project.commit()
    project.function(design("B", channel=[part("Relay", b10d=10000, nop=2000)]), operator=HOSTILE)
    project.function(bought("a", "S3"), id="NEW", mplr="c")
    (project.cases / "m/functions/GONE.md").unlink()
    project.commit()
    project.write("functions/SF.md", "The working tree is not looked at")
    text = " ".join(cli("diff", first, "HEAD").out.split())
    wanted = [
        "NEW Not met c a added",
        "GONE Met a e removed",
        "channel[1].nop 1000 2000",
        "Every 10 years (service) Every 5 years (service)",
    ]
    assert ([words for words in wanted if words not in text], text.index("NEW") < text.index("GONE")) == (
        [],
        True,
    )
    assert not re.search(r"<script|a\|b|\[x\]\(", cli("diff", first, "HEAD", "--format", "markdown").out)


def test_diff_sees_evidence_outside_the_cases_and_not_formatting(project, cli):
    project.configure().function(bought("e"))
    project.write("../../reports/a.txt", "One")
    project.record(
        "verifications/a.md", id="V1", verifies=["SF"], result="passed", evidence=["reports/a.txt"]
    )
    project.record("verifications/b.md", id="V2", verifies=["SF"])
    project.commit()
    project.edit("m/functions/SF.md", "safe_state", "# A comment\nSafe state")
    assert "Nothing in the safety case has changed" in cli("diff", "HEAD").out
    project.write("../../reports/a.txt", "Two")
    (machine,) = json.loads(cli("diff", "HEAD", "--path", "safety_cases/m", "--format", "json").out)[
        "machines"
    ]
    assert (machine["functions"][0]["through"], machine["verifications_to_redo"]) == (
        ["file reports/a.txt of V1"],
        [],
    )


def test_diff_gives_a_clear_message_without_git_or_the_revision(project, cli, tmp_path):
    project.function(bought("e"))
    assert "not in a git repository" in cli("diff", "HEAD").err
    project.commit()
    assert (cli("diff", "nope").status, cli("diff", "nope").err) == (
        2,
        "Error: Git knows no revision 'nope'.\n",
    )
    assert cli("diff", "--", "--output=x").status == 2
    project.write("functions/SF.md", "broken")
    project.commit()
    assert "The case at HEAD cannot be read" in cli("diff", "HEAD", "HEAD~1").err
    project.git("clone", "-q", "--depth", "1", project.folder.as_uri(), tmp_path / "shallow")
    assert "shallow clone" in cli("diff", "HEAD~1", "--path", Project(tmp_path / "shallow").cases).err


FILE = (
    "\n---  \n# Why this exists\nid: CP   # the id\n\ntitle: "
    "'Größe'\nsource: |\n  Two\n  lines\n# Last word\n---\n\nBody  \n"
)


@pytest.mark.parametrize(
    ("encoding", "mark", "line_end"),
    [
        ("utf-8", b"", "\n"),
        ("utf-8", codecs.BOM_UTF8, "\r\n"),
        ("utf-16-le", codecs.BOM_UTF16_LE, "\r\n"),
        ("cp1252", b"", "\r\n"),
    ],
)
def test_a_stamp_disturbs_no_other_byte(project, cli, encoding, mark, line_end):
    original = FILE.replace("\n", line_end)
    path = project.write("components/c.md", mark + original.encode(encoding))
    for name in ("First", 'Zoë "Z" #2: x'):
        assert cli("review", "CP", "--by", name).status == 0
        content = path.read_bytes()
        assert mark + re.sub(
            f"review:{line_end}(  .*\n)+", "", content.removeprefix(mark).decode(encoding)
        ).encode(encoding) == mark + original.encode(encoding)
        review = project.assess().machine.reviews["component", "CP"]
        assert (review.state, review.stamp.by, review.stamp.date, content.startswith(mark)) == (
            "reviewed",
            name,
            datetime.date.today(),
            True,
        )


def test_a_stamp_in_the_middle_is_replaced_and_comments_stay(project, cli):
    path = project.write(
        "components/c.md",
        (
            "---\nid: CP\nReview: {by: A, date: 2020-01-01, hash: "
            "x}  # ask again\n# about the title\ntitle: T\n---\n"
        ),
    )
    cli("review", "CP", "--by", "B")
    assert re.fullmatch(
        r"---\nid: CP\n# ask again\nreview:\n(  .*\n)+# about the title\ntitle: T\n---\n", path.read_text()
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["SF", "SS", "--by", "B"], "covered by the review of SF"),
        (["SF", "SF1", "--by", "B"], "Did you mean 'SF'"),
        (["SF", "--by", " "], "real words"),
    ],
)
def test_a_refused_review_stamps_nothing(project, cli, arguments, words):
    path = project.function(bought("e"))
    run = cli("review", *arguments)
    assert (run.status, words in run.err, "review" in path.read_text()) == (2, True, False)


def test_an_id_in_two_machines_must_be_qualified(project, cli):
    project.record("../z/machine.md", id="z")
    project.function(bought("e"), folder="../z/functions")
    project.function(bought("e"), author="B")
    assert "Write m/SF or z/SF" in cli("review", "SF", "--by", "B").err
    assert "independent review" in cli("review", "m/SF", "--by", "B").out


def test_confirming_tables(project, cli):
    project.copy_sample()
    printed = cli("table", "iso-19014-1").out
    assert re.search(
        r"Status: unconfirmed.*severity +exposure +C0 +C1 +C2 +C3.*S3 +E2 +b +c +d +e", printed, re.DOTALL
    )
    assert cli("table", "iso-19014-1", "--confirm").status == 2
    for name in ("iso-19014-1", "iso-19014-1-exposure", "iso-19014-1-controllability", "iso-19014-1"):
        assert cli("table", name, "--confirm", "--by", "Checker", "--edition", "2018").status == 0
    excavator, loader, _ = project.assess().assessment.machines
    assert (
        len(excavator.machine.confirmed_tables),
        loader.confirmations,
        "unconfirmed-table" in project.assess().codes,
    ) == (3, {}, False)
