"""The product outside its checkout, and the versioned site."""

import os
import shutil
import subprocess
import sys

import pytest

from cases import REPOSITORY, Project, bought, design
from sites import Html, dead_links


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", pytest.param("git", marks=pytest.mark.sweep)])
def test_an_installed_copy_builds_a_two_file_case_without_dot(project, tmp_path, origin):
    source, target = Project(tmp_path / "source"), tmp_path / "installed"
    for name in ("plugins", "templates"):
        shutil.copytree(REPOSITORY / name, source.folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(REPOSITORY / name, source.folder)
    source.commit()
    requirement = f"git+{source.folder.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path / "dist", source.folder)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        target,
        requirement,
    )
    shutil.rmtree(source.folder)
    project.configure().function(design(3))
    options = {"cwd": project.folder, "env": os.environ | {"PYTHONPATH": str(target), "PATH": ""}}
    where = "from mkdocs_safety_case.publishing.pages.templating import BUILT_IN; print(BUILT_IN)"
    assert run(sys.executable, "-c", where, **options).startswith(str(target))
    run(sys.executable, "-m", "mkdocs", "build", "--strict", **options)
    assert (
        "cross monitoring"
        in Html(project.folder / "site/safety/m/technical-file/functions/SF/index.html").text
    )
    assert "29 passed" in run(sys.executable, "-m", "mkdocs_safety_case", "selftest", **options)


@pytest.mark.parametrize("machine", ["m", pytest.param("wheel-loader", marks=pytest.mark.sweep)])
def test_a_case_builds_under_properdocs(project, machine):
    if machine == "m":
        project.function(design(3))
    else:
        project.copy_sample()
    run("properdocs", "build", "--strict", "-f", "mkdocs.yml", cwd=project.configure().folder)
    assert "✓ Met" in Html(project.folder / "site/safety" / machine / "index.html").text
    assert dead_links(project.folder / "site") == []


def test_two_releases_deployed_with_mike_both_work(project, tmp_path):
    project.configure("site_url: https://example.org/case/\nextra: {version: {provider: mike}}")
    (project.folder / ".gitignore").write_text("/site/\n")
    for version, level in (("1.0", "c"), ("1.1", "d")):
        project.function(design(3), bought(level, "S2"))
        project.commit()
        project.git("config", "user.name", "Test")
        project.git("config", "user.email", "test@example.org")
        run("mike", "deploy", version, cwd=project.folder)
    project.git("clone", "-q", "-b", "gh-pages", ".", tmp_path / "pages")
    for version, level in (("1.0", "c"), ("1.1", "d")):
        assert f"SF SF a {level} ✓ Met" in Html(tmp_path / "pages" / version / "safety/m/index.html").text
    assert dead_links(tmp_path / "pages") == []
