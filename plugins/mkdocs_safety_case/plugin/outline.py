"""What MkDocs would have learnt of a page from its Markdown: its headings and its words."""

import re

from mkdocs.structure.toc import AnchorLink, TableOfContents

_HEADING = re.compile(r'<h([123]) id="([^"]*)"[^>]*>(.*?)</h\1>', re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
_UNSEARCHED = re.compile(r"<svg\b.*?</svg>|<thead>.*?</thead>", re.DOTALL)
_NOT_A_HEADING = re.compile(r"(?:<(?!/?h[12]\b)[^>]*>\s*)+")
_EMPTY_SECTION = re.compile(r"<h2[^>]*>[^<]*</h2>\s*(?=<h2|\Z)")


def table_of_contents(html: str) -> TableOfContents:
    top: list[AnchorLink] = []
    parents: list[AnchorLink] = []
    for level, anchor, title in _HEADING.findall(html):
        link = AnchorLink(_TAG.sub("", title), anchor, int(level))
        while parents and parents[-1].level >= link.level:
            parents.pop()
        (parents[-1].children if parents else top).append(link)
        parents.append(link)
    return TableOfContents(top)


def searchable(html: str) -> str:
    """The headings and the plain words, without what templates mark with no-search comments."""
    first, *marked = html.split("<!--no-search-->")
    kept = first + "".join(piece.partition("<!--/no-search-->")[2] for piece in marked)
    return _EMPTY_SECTION.sub("", _NOT_A_HEADING.sub(" ", _UNSEARCHED.sub("", kept)))
