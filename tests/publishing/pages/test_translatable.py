"""The pages follow the language that `Templates` is given, and templates only ever see text."""

import gettext
import io

import pytest
from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from jinja2.ext import babel_extract

from cases import HOSTILE, REPOSITORY, design
from mkdocs_safety_case.model.messages import HELP_KEYWORDS, KEYWORDS, msg
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.pages.publication import ROWS_PER_PAGE, UNPAGED, Publication
from mkdocs_safety_case.publishing.pages.templating import Templates
from technical_files import TechnicalFile, words_of


class Unknown(gettext.NullTranslations):
    """Notes each message that a catalog lacks."""

    def __init__(self):
        super().__init__()
        self.asked = set()

    def gettext(self, message):
        self.asked.add(message)
        return message

    def ngettext(self, one, several, count):
        return self.gettext(one)


def pseudo_language():
    """English, with every message that Babel finds put between ⟦ and ⟧."""
    options = {"*.html": {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}}
    found = [
        *extract_from_dir(REPOSITORY / "templates", [("*.html", babel_extract)], options),
        *extract_from_dir(REPOSITORY / "plugins", keywords=KEYWORDS),
        *extract_from_dir(REPOSITORY / "plugins", keywords=HELP_KEYWORDS),
    ]
    catalog = Catalog("en")
    for _, _, english, _, _ in found:
        catalog.add(
            english, f"⟦{english}⟧" if isinstance(english, str) else [f"⟦{each}⟧" for each in english]
        )
    file = io.BytesIO()
    write_mo(file, catalog)
    return gettext.GNUTranslations(io.BytesIO(file.getvalue()))


def test_sentences_from_templates_and_from_python_follow_the_language(project):
    language, unknown = pseudo_language(), Unknown()
    language.add_fallback(unknown)
    assessment, templates = project.copy_sample().assess().assessment, Templates(language=language)
    text = ""
    for rows in (ROWS_PER_PAGE, UNPAGED):
        publication = Publication(assessment, Revision(), templates, headroom="never", rows_per_page=rows)
        pages = publication.pages_of(publication.views["wheel-loader"])
        text += " ".join(words_of(page.render()) for page in pages)
    from_templates = [
        "⟦Logic diagram⟧",
        "⟦3 waived warnings⟧",
        "⟦SF-04 has the higher MPLr and governs the safe state.⟧",
        "⟦Band borders are compared exactly, without the 5 % tolerance of ISO 13849-1.⟧",
        "⟦Bystander⟧",
    ]
    from_python = ["⟦Hazard register⟧", "✓ ⟦Met⟧", "⟦Category 3⟧", "T10d ⟦10 years⟧", "⟦Subsystem⟧ One steel"]
    from_python += [
        "⟦Channel 1⟧",
        "⟦Function⟧ SF-01/",
        "⟦No commit: the sources are not under version control⟧",
    ]
    assert [each for each in (*from_templates, *from_python) if each not in text] == []
    assert unknown.asked == set()


def test_a_message_is_text_wherever_a_template_finds_it(tmp_path):
    class Holder:
        one, rows, by_key = msg("Met"), [("SF", msg("Met"))], {"SF": msg("Met")}

        def method(self):
            return [msg("Met")]

    places = (
        "given",
        "h.one",
        "h['one']",
        "h.rows[0] | last",
        "h.by_key.values() | first",
        "h.method() | first",
    )
    (tmp_path / "own.html").write_text("".join(f"{{{{ ({each}) + '!' }}}}" for each in places))
    assert Templates(tmp_path).render("own.html", h=Holder(), given=msg("Met")) == "Met!" * len(places)


def test_a_users_text_in_a_marked_sentence_is_escaped_once(project):
    project.machine(modes=[f"{HOSTILE} 5 %s"])
    project.function(design(3))
    page = TechnicalFile(project, on_paper=False).page("specification")
    assert f"The modes, highest priority first: {HOSTILE} 5 %s." in page


def test_a_template_may_use_the_underscore_as_a_name(project):
    project.function(design(3))
    own = '{% extends "built-in/function.html" %}{% set _ = [].append(1) %}'
    project.write("../../templates/function.html", own)
    assert "Logic diagram" in TechnicalFile(project, on_paper=False).page("functions/SF")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('{{ _("m<sup>2</sup>") ~ " (net)" }} {{ _("Plain") ~ "<" }}', "m<sup>2</sup> (net) Plain&lt;"),
        ('{% if false %}{{ _("5% of") }}{% endif %}{{ _("5 %%") }}', "5 %"),
        ('{% macro _(x) %}[{{ x }}]{% endmacro %}{{ _("a") }}', "[a]"),
        ('{{ {"_": "-".join}._("ab") }}', "a-b"),
        ("{{ head([1]) }}", '<thead><tr><th scope="col">[1]</th></tr></thead>'),
    ],
)
def test_an_own_template_keeps_its_html_and_its_own_names(tmp_path, source, expected):
    (tmp_path / "own.html").write_text(source, encoding="utf-8")
    assert Templates(tmp_path).render("own.html") == expected
