import functools

import pytest

from cases import Project
from technical_files import TechnicalFile


@pytest.fixture(scope="session")
def sample_file(tmp_path_factory):
    """Gives the technical file of one of the sample's machines, on paper or not. Each is made once."""
    project = Project(tmp_path_factory.mktemp("sample")).copy_sample()
    return functools.cache(functools.partial(TechnicalFile, project))
