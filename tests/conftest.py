import os
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from cases import Project
from sites import compile_templates_once

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
os.environ["NO_MKDOCS_2_WARNING"] = "1"
os.environ.pop("SOURCE_DATE_EPOCH", None)
os.environ.pop("GITHUB_WORKSPACE", None)


@pytest.fixture(autouse=True, scope="session")
def _templates_compiled_once():
    with pytest.MonkeyPatch.context() as patch:
        compile_templates_once(patch)
        yield


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture
def cli(project, capsys, monkeypatch):
    """Runs `safety-case` in the project's folder."""
    from mkdocs_safety_case.cli.main import run

    monkeypatch.chdir(project.folder)

    def call(*arguments):
        capsys.readouterr()
        status = run(list(map(str, arguments)))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return call


@pytest.fixture
def without_print(monkeypatch):
    """Snapshots lack their PDFs, Word files and workbooks, which take most of the time."""
    from mkdocs_safety_case.evidence.snapshots import snapshot

    press = SimpleNamespace(start=lambda *_: [], finish=dict)
    monkeypatch.setattr(snapshot, "pdf_press", lambda *_: nullcontext(press))
    for maker in ("word_documents", "calculations"):
        monkeypatch.setattr(snapshot, maker, lambda *_: ())


@pytest.fixture
def without_documents(without_print, monkeypatch):
    """Snapshots lack their site too: for tests of the sources, the results and the archive."""
    from mkdocs_safety_case.evidence.snapshots import snapshot

    monkeypatch.setattr(snapshot, "standalone_site", lambda *_: ())
    monkeypatch.setattr(snapshot.Publication, "draw_ahead", lambda _: None)
