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


def test_serve_reloads_and_outlives_an_error(project):
    project.configure().function(bought("e"), title="First title")
    (project.folder / "templates").mkdir()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"

    def shows(words):
        for _ in range(300):
            try:
                with urllib.request.urlopen(
                    f"http://{address}/safety/m/technical-file/functions/SF/", timeout=30
                ) as page:
                    if words in page.read().decode():
                        return True
            except OSError:
                pass
            time.sleep(0.1)
        return False

    with subprocess.Popen(["mkdocs", "serve", "-q", "-a", address], cwd=project.folder) as server:
        try:
            assert shows("First title")
            project.edit("m/functions/SF.md", "title: First", "titel: Second")
            assert shows("Did you mean &#39;title&#39;?")
            project.edit("m/functions/SF.md", "titel", "title")
            assert shows("Second title")
            (project.folder / "templates/function.html").write_text("{{ broken")
            assert shows("the template cannot be used")
            (project.folder / "templates/function.html").write_text("<h1>Our own {{ f.id }}</h1>")
            assert shows("Our own SF")
        finally:
            server.terminate()
