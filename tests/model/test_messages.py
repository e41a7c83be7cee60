"""A message keeps its sentence and its values apart, so that it can be translated and compared."""

import ast
import gettext
import pickle
from fractions import Fraction
from pathlib import Path
from string import Formatter

import mkdocs_safety_case
from mkdocs_safety_case.model import messages
from mkdocs_safety_case.model.messages import Audience, ByPlace, Years, formula, listed, msg, plural


class German(gettext.NullTranslations):
    def gettext(self, message):
        return {"{tag} lasts {mttfd}.": "{mttfd} hält {tag}.", " or ": " oder "}[message]

    def ngettext(self, one, several, count):
        return "{number} Jahr" if count == 1 else "{number} Jahre"


def test_a_message_gets_its_language_when_it_is_shown():
    lasts = msg("{tag} lasts {mttfd}.", tag=listed(["Y1", "Y2"], messages.OR), mttfd=Years(Fraction(100, 3)))
    both = formula("({lasts})", lasts=lasts)
    assert str(both) == "(Y1 or Y2 lasts 33.33 years.)"
    assert both.shown(Audience(German())) == "(33.33 Jahre hält Y1 oder Y2.)"


def test_the_form_follows_the_number():
    assert [str(plural("{count} part", "{count} parts", n)) for n in (0, 1)] == ["0 parts", "1 part"]
    assert [str(Years(n)) for n in (1, Fraction(3, 2))] == ["1 year", "1.5 years"]


def test_a_users_text_is_neither_translated_nor_filled_in():
    lasts = msg("{tag} lasts {mttfd}.", tag="{mttfd} or {0.real}", mttfd=" or ")
    assert lasts.shown(Audience(German())) == " or  hält {mttfd} or {0.real}."


def test_a_page_names_what_the_terminal_spells():
    key = ByPlace("well_tried", "well-tried parts")
    assert (str(key), key.shown(messages.PAGE)) == ("well_tried", "well-tried parts")


def test_messages_are_equal_if_their_values_round_alike():
    def lasting(years):
        return msg("{tag} lasts {mttfd}.", tag="Y1", mttfd=Years(Fraction(years)))

    assert {lasting("33.331"), pickle.loads(pickle.dumps(lasting("33.339")))} == {lasting("33.33")}
    assert lasting("33.34") != lasting("33.33")


def keys_given(call, scope):
    """Its keyword arguments. Those given as `**name` are the keys of what `name` is set to in that scope."""
    names = {ast.unparse(each.value) for each in call.keywords if each.arg is None}
    setting = (each for each in ast.walk(scope) if isinstance(each, ast.Assign | ast.AnnAssign))
    values = [
        each.value
        for each in setting
        if names
        & {getattr(n, "id", "") for n in ast.walk(each) if isinstance(getattr(n, "ctx", None), ast.Store)}
    ]
    nodes = [node for value in values for node in ast.walk(value)]
    shared = {key.value for node in nodes if isinstance(node, ast.Dict) for key in node.keys if key}
    return {each.arg for each in call.keywords if each.arg}, shared


def faults_in(source):
    """A message in a rare branch would otherwise fail only on the day that a user meets it."""
    forms_of = {"msg": 1, "plural": 2, "formula": 1}
    for scope in ast.parse(source).body:
        for call in (each for each in ast.walk(scope) if isinstance(each, ast.Call)):
            forms = call.args[: forms_of.get(getattr(call.func, "id", ""), 0)]
            if not all(isinstance(form, ast.Constant) for form in forms):
                yield call.lineno, "gettext cannot find it"
            elif forms:
                used = {name for form in forms for _, name, _, _ in Formatter().parse(form.value)} - {None}
                own, shared = keys_given(call, scope)
                if not own <= used <= own | shared | ({"count"} if forms[1:] else set()):
                    yield call.lineno, "its placeholders are not its arguments"


def test_every_message_is_a_literal_with_an_argument_for_each_placeholder():
    wrong = 'msg(f"{x}")\nmsg("{a}", b=1)\nplural("{count}", "{count} {a}", 2)\nmsg("{a}", a=1)'
    assert [line for line, _ in faults_in(wrong)] == [1, 2, 3]
    files = Path(mkdocs_safety_case.__file__).parent.rglob("*.py")
    assert [(file.name, *each) for file in files for each in faults_in(file.read_text("utf-8"))] == []
