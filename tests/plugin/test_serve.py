import contextlib
import hashlib
import socket
import subprocess
import time
import tomllib
import urllib.request

from packaging.requirements import Requirement

from cases import REPOSITORY, bought


def test_no_click_is_allowed_under_which_serve_does_not_reload():
    declared = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]["dependencies"]
    (click,) = (each for each in map(Requirement, declared) if each.name == "click")
    # As found by running `mkdocs serve` under each.
    reloads, does_not = ["8.1.8", "8.2.1", "8.4.0", "8.5.1"], ["8.3.0", "8.3.1", "8.3.2", "8.3.3"]
    assert list(click.specifier.filter(reloads + does_not)) == reloads


@contextlib.contextmanager
def served(project, path):
    """Gives a function that waits for words on that page of the technical file."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"

    def shows(words):
        for _ in range(300):
            try:
                with urllib.request.urlopen(
                    f"http://{address}/safety/m/technical-file/{path}/", timeout=30
                ) as page:
                    if words in page.read().decode():
                        return True
            except OSError:
                pass
            time.sleep(0.1)
        return False

    with subprocess.Popen(["mkdocs", "serve", "-q", "-a", address], cwd=project.folder) as server:
        try:
            yield shows
        finally:
            server.terminate()


def test_serve_reloads_and_outlives_an_error(project, compiled_templates):
    project.configure().function(bought("e"), title="First title")
    with served(project, "functions/SF") as shows:
        assert shows("First title")
        project.edit("m/functions/SF.md", "title: First", "titel: Second")
        assert shows("Did you mean &#39;title&#39;?")
        project.edit("m/functions/SF.md", "titel", "title")
        assert shows("Second title")
        project.write("../../templates/function.html", "{{ broken")
        assert shows("the template cannot be used")
        project.write("../../templates/function.html", "<h1>Our own {{ f.id }}</h1>")
        assert shows("Our own SF")


def test_serve_notices_a_commit_and_evidence_outside_the_case(project, compiled_templates):
    project.configure().function(bought("e"))
    report = project.write("../../proof/r.txt", "First")
    project.record("verifications/v.md", id="VR", verifies="SF", result="passed", evidence="proof/r.txt")
    project.commit()
    with served(project, "verifications/VR") as shows:
        assert shows(hashlib.sha256(b"First").hexdigest())
        report.write_text("Second")
        assert shows(hashlib.sha256(b"Second").hexdigest())
        project.commit()
        assert shows(project.git("rev-parse", "HEAD")[:7])
