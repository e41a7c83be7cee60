import functools

import pytest

from cases import Project


@pytest.fixture(scope="session")
def site_of(tmp_path_factory):
    """Builds a release's project once for each set of copied templates. Tests only read the site."""

    @functools.cache
    def build(release, copied=None):
        return release.copy_into(Project(tmp_path_factory.mktemp("release")), copied).build()

    return build


@pytest.fixture
def old(release, project):
    return release.copy_into(project)
