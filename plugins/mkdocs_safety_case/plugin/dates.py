"""A generated page has no file in git, so MkDocs and other plugins would date it by the build."""

from mkdocs.structure.pages import Page as SitePage

from mkdocs_safety_case.model.revision import Revision

_DATES_OF_PLUGINS = ("git_revision_date", "git_creation_date", "git_site_revision_date", "revision_date")


def date_by_commit(page: SitePage, revision: Revision, may_be_undated: bool) -> None:
    """The footer names the commit and its date; the sitemap gets that date if it is the whole truth."""
    for key in [key for key in page.meta if key.startswith(_DATES_OF_PLUGINS)]:
        del page.meta[key]
    if revision.commit and not revision.uncommitted:
        page.update_date = revision.commit.date.isoformat()
    elif may_be_undated:
        page.update_date = ""
