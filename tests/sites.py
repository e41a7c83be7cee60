"""Reads a built site, and makes it quicker to build one."""

import functools
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import jinja2
import pytest

from mkdocs_safety_case.publishing.pages.templating import BUILT_IN

_COMPILED = {}


def compile_templates_once(monkeypatch):
    """Lets tests share the compiled built-in templates. Compiling takes most of a small build."""
    compile_anew = jinja2.Environment.compile

    def compiled(environment, source, name=None, filename=None, *others, **named):
        if not str(filename).startswith(str(BUILT_IN)):
            return compile_anew(environment, source, name, filename, *others, **named)
        key = name, source, environment.audience.language
        if key not in _COMPILED:
            _COMPILED[key] = compile_anew(environment, source, name, filename, *others, **named)
        return _COMPILED[key]

    monkeypatch.setattr(jinja2.Environment, "compile", compiled)


def sweep(*values):
    """A set of parameters that only `make test-all` runs."""
    return pytest.param(*values, marks=pytest.mark.sweep)


class Html(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.tags, self.words = [], [], [], []
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        self.text = " ".join("".join(self.words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.words.append(" " if tag in ("td", "th", "br", "text") else "")
        self.ids += [value for name, value in attrs if name == "id"]
        self.links += [value for name, value in attrs if name in ("href", "src", "xlink:href") and value]

    def handle_data(self, data):
        self.words.append(data)


def dead_links(site):
    read = functools.cache(Html)
    dead = []
    for page in (
        page for page in site.rglob("*.html") if page.name != "404.html" and "files" not in page.parts
    ):
        for link in read(page).links:
            parts = urlsplit(link)
            if parts.scheme in ("http", "https", "data", "mailto"):
                continue
            target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
            target = target / "index.html" if target.is_dir() else target
            if (
                parts.scheme
                or not target.is_file()
                or (parts.fragment and unquote(parts.fragment) not in read(target).ids)
            ):
                dead.append(f"{page.relative_to(site)}: {link}")
    return dead
