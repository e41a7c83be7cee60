"""The short cuts must give what Jinja2 itself gives."""

from fractions import Fraction

import jinja2
import pytest
from markupsafe import Markup

from cases import HOSTILE
from mkdocs_safety_case.model.origin import RawText
from mkdocs_safety_case.publishing.pages.quick_jinja import QuickEnvironment

VALUES = ["", "plain", *"&<>\"'", HOSTILE, RawText("<b>"), Markup("<b>"), None, 0, Fraction(1, 3), ["<b>"]]
TEMPLATES = [
    "{{ v }}",
    "{{ v ~ '<' }}{{ v | string | upper }}",
    "{% set kept %}{{ v }}{% endset %}{{ kept }}",
    "{% filter upper %}{{ v }}{% endfilter %}",
    "{% macro show(x) %}{{ x }}{% endmacro %}{{ show(v) }}{{ show(x=show(v)) }}",
    "{% macro box() %}<i>{{ caller() }}</i>{% endmacro %}{% call box() %}{{ v }}{% endcall %}",
    "{% autoescape false %}{{ v }}{% endautoescape %}",
    "{% autoescape v %}{{ v }}{% endautoescape %}",
    "{% block a %}{% for x in [v, v] %}{{ x }}{% endfor %}{% endblock %}{{ self.a() }}",
]


@pytest.mark.parametrize("source", TEMPLATES)
def test_the_output_is_that_of_plain_jinja(source):
    quick, plain = (
        kind(autoescape=True).from_string(source) for kind in (QuickEnvironment, jinja2.Environment)
    )
    assert [quick.render(v=value) for value in VALUES] == [plain.render(v=value) for value in VALUES]
