import shutil

import pytest

from cases import Project, design


@pytest.fixture(scope="session")
def _first_cache(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"))
    project.function(design(3))
    return project.build().parent / ".cache"


@pytest.fixture
def compiled_templates(project, _first_cache):
    """Starts the project with another's cache, which halves the time of a small build."""
    shutil.copytree(_first_cache, project.folder / ".cache")
