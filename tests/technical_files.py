"""A machine's technical file as the PDF gets it, and as the site does."""

import contextlib
import re

from mkdocs_safety_case import assess, load_case
from mkdocs_safety_case.cli.main import run
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.documents.content.html_tree import parse
from mkdocs_safety_case.publishing.pages.publication import ROWS_PER_PAGE, UNPAGED, Publication
from mkdocs_safety_case.publishing.pages.templating import Templates


def run_in(project, *arguments):
    """Runs a command that must succeed, for a fixture that several tests share."""
    with contextlib.chdir(project.folder):
        assert run(list(arguments)) == 0
    return project.folder


def words_of(html):
    """Without the diagrams, whose figures must not stand in for those of the tables."""
    return " ".join(parse(re.sub(r"<(td|th|br|p|h\d|li)\b", r" <\1", html)).text.split())


class TechnicalFile:
    def __init__(self, project, machine="m", on_paper=True):
        publication = Publication(
            assess(load_case(project.cases)),
            Revision(),
            Templates(project.folder / "templates"),
            rows_per_page=UNPAGED if on_paper else ROWS_PER_PAGE,
        )
        view = publication.views[machine]
        self.result, self.root = view.result, view.addresses.technical
        self.html = {page.path: page.render() for page in publication.pages_of(view) if not page.language}
        self.text = " ".join(map(words_of, self.html.values()))

    def page(self, name):
        return words_of(self.html[f"{self.root}{name}/"])
