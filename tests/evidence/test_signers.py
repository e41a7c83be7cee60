"""Lists of signers as people write them, and names that a manifest must encode."""

import codecs
import datetime
import hashlib
import shutil
import subprocess
import zipfile

import pytest

from cases import Project, bought
from mkdocs_safety_case.evidence.archives.bags import MANIFEST, bag_of, open_bag
from sites import dead_links


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("signed"))
    project.write("evidence/100% load %25.txt", "Report")
    project.record(
        "verifications/v.md", id="VR", verifies=["SF"], result="passed", evidence=["100% load %25.txt"]
    )
    project.function(bought("d"))
    project.commit()
    for command in (
        ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-C", "a comment", "-f", "key"],
        ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "other"],
        ["safety-case", "snapshot", "--output", "s.zip", "--sign", "key"],
    ):
        subprocess.run(command, cwd=project.folder, check=True, capture_output=True)
    return project.folder


@pytest.fixture
def verify(original, project, cli):
    for name in ("s.zip", "s.zip.sig"):
        shutil.copy(original / name, project.folder)
    keys = {name: (original / f"{name}.pub").read_text().strip() for name in ("key", "other")}

    def call(text, encoding="utf-8"):
        (project.folder / "signers.txt").write_bytes(
            text.format(**keys, cut=keys["key"][:60]).encode(encoding)
        )
        return cli("verify", "s.zip", "--allowed-signers", "signers.txt")

    return call


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Erste Prüfstelle {key}",
        '# Signers\r\n\r\nSecond Office {other}\r\n"Erste Prüfstelle"\t{key}\r\n',
        'junk\nErste Prüfstelle namespaces="safety-case" {key}\n',
    ],
)
def test_a_list_as_the_manual_describes_it(verify, text, encoding):
    run = verify(text, encoding)
    assert (run.status, "good, by Erste Prüfstelle\n" in run.out) == (0, True), run


@pytest.mark.parametrize(
    "text",
    ["An Office {other}", 'An Office namespaces="git" {key}', 'An Office valid-before="20000101" {key}'],
)
def test_another_key_or_one_that_is_restricted_does_not_verify(verify, text):
    run = verify(text)
    assert (run.status, "not by an allowed signer" in run.out, "NOT PROVEN" in run.out) == (1, True, True)


def test_only_a_signature_that_does_not_match_is_tampering(verify, project):
    with zipfile.ZipFile(project.folder / "s.zip", "a") as archive:
        archive.comment = b"Changed"
    changed = verify("Office {key}")
    (project.folder / "s.zip.sig").unlink()
    assert [(run.status, run.out.splitlines()[-1][:8]) for run in (changed, verify("Office {key}"))] == [
        (1, "TAMPERED"),
        (1, "NOT PROV"),
    ]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("", 1),
        ("{key}", 1),
        ("Office {other}\nOffice {cut}", 2),
        ('Office valid-befor="20000101" {key}', 1),
        ('\nOffice valid-before="soon" {key}', 2),
        ("Office\x01 {key}", 1),
    ],
)
def test_a_list_that_cannot_be_read_is_no_tampering(verify, text, line):
    run = verify(text)
    assert (run.status, f"signers.txt:{line} cannot be read" in run.err, "TAMPERED" in run.out) == (
        1,
        True,
        False,
    )


def test_a_signature_that_went_through_powershell(verify, project):
    signature = project.folder / "s.zip.sig"
    text = signature.read_text()
    signature.write_bytes(codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"))
    assert verify("Office {key}").status == 0
    signature.write_text(text[:100])
    run = verify("Office {key}")
    assert (run.status, "s.zip.sig cannot be read" in run.err, "TAMPERED" in run.out) == (1, True, False)


@pytest.mark.parametrize("digest", ["", "6fe6b12c"])
def test_a_digest_that_is_cut_short_is_neither_a_pass_nor_tampering(verify, cli, digest):
    run = cli("verify", "s.zip", "--digest", digest)
    assert (run.status, "is not a SHA-256" in run.err, run.out) == (1, True, "")


def test_a_percent_sign_is_encoded_as_rfc_8493_asks(original, tmp_path):
    shutil.unpack_archive(original / "s.zip", tmp_path)
    line = f"{hashlib.sha256(b'Report').hexdigest()}  data/sources/m/evidence/100%25 load %2525.txt\n"
    assert (line in (tmp_path / MANIFEST).read_text(), dead_links(tmp_path / "data")) == (True, [])


@pytest.mark.parametrize("name", ["100%.txt", "100%25.txt", "a\u2028b.txt"])
def test_a_manifest_of_release_0_1_has_the_name_as_it_is(tmp_path, name):
    files = bag_of({name: b"Report"}, datetime.date(2026, 1, 1))
    encoded, plain = (files[MANIFEST].encode(), files[MANIFEST].replace("%25", "%").encode())
    digests = (hashlib.sha256(content).hexdigest() for content in (encoded, plain))
    files |= {MANIFEST: plain, "tagmanifest-sha256.txt": files["tagmanifest-sha256.txt"].replace(*digests)}
    with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    with open_bag(tmp_path / "s.zip") as bag:
        assert bag.faults() == []
