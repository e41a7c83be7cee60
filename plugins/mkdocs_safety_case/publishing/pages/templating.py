"""The Jinja2 environment: the built-in templates, overlaid with a project's own."""

import gettext
import re
import traceback
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from types import MethodType
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup, escape, soft_str

from mkdocs_safety_case.assessment.assurance.differences import failure_mode_name, path_label, value_name
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import count_by_severity
from mkdocs_safety_case.model.messages import (
    TERMINAL,
    Audience,
    Message,
    Years,
    listed,
    msg,
    sentences,
    verbatim,
)
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.model.writing import descriptions_of
from mkdocs_safety_case.publishing import verdicts
from mkdocs_safety_case.publishing.addresses import address
from mkdocs_safety_case.publishing.cache import Cache, key_of
from mkdocs_safety_case.standards.names import name_of

_PACKAGE = Path(__file__).parents[2]
# In a wheel they are inside the package; in a checkout, at its top.
BUILT_IN = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1] / "templates"


def _capital(text: str) -> str:
    """With a capital first letter. Unlike `capitalize`, it leaves abbreviations and the symbol λd alone."""
    return text if text.startswith("λd") else text[:1].upper() + text[1:]


def _chart_cell(cell: str) -> Message:
    """A cell of the generic chart, such as `b if used-on-road`, with a name for its condition."""
    levels, _, condition = cell.partition(" if ")
    if not condition:
        return verbatim(cell)
    return msg("{levels} if “{condition}”", levels=levels, condition=name_of(condition))


_FIGURE_FILTERS = {
    "figure": display.figure, "given": display.given, "term": display.term, "rate": display.rate,
    "years": Years, "percent": display.percent, "duration": display.duration,
}  # fmt: skip
_FILTERS: dict[str, Callable[..., object]] = {
    "achieved": verdicts.achieved_text,
    "kind": verdicts.kind_text,
    "confirmed": verdicts.confirmed_text,
    "named": name_of,
    "capital": _capital,
    "failure_mode": failure_mode_name,
    "field_name": path_label,
    "chart_cell": _chart_cell,
    "descriptions": descriptions_of,
    "by_severity": count_by_severity,
    # Only for templates that were copied from release 0.1 or 0.2.
    "field_value": value_name,
    "count_of": lambda number, noun: f"{number} {noun}{'' if number == 1 else 's'}",
}
_ABSENT = object()
_PLAIN = {str, Markup, bool, int, type(None)}
_EXTENDS_BUILT_IN = re.compile(r"""{%-?\s*extends\s+["']built-in/([\w.-]+)["']""")
_OUR_BLOCK = re.compile(r"{%-?\s*block\s+(sc_\w+)")
_BLOCK = re.compile(r"{%-?\s*block\s+(?:content|sc_\w+)")


def _or_dash(show: Any) -> Any:
    return lambda value: "–" if value is None else show(value)


def _fact(name: str, value: object) -> Markup:
    """A row of a table of facts, if there is a value."""
    return Markup(f'<tr><th scope="row">{escape(name)}</th><td>{escape(value)}</td></tr>' if value else "")


def _head(*names: object, figures: Iterable[int] = ()) -> Markup:
    """A table's row of headings. `figures` are the columns that hold figures, counted from 1."""
    return _head_of(tuple(figures), *map(soft_str, names))


@lru_cache(maxsize=1024, typed=True)
def _head_of(figures: tuple[int, ...], *names: str) -> Markup:
    styles = (' class="sc-figures"' if column in figures else "" for column in range(1, len(names) + 1))
    cells = (f'<th scope="col"{style}>{escape(name)}</th>' for name, style in zip(names, styles, strict=True))
    return Markup(f"<thead><tr>{''.join(cells)}</tr></thead>")


class _TextEnvironment(jinja2.Environment):
    """Turns each message into text as a template reaches it, so that a template only ever sees `str`."""

    audience = TERMINAL

    def getattr(self, obj: Any, attribute: str) -> Any:
        value = getattr(obj, attribute, _ABSENT)
        if type(value) in _PLAIN:
            return value
        return self.as_text(super().getattr(obj, attribute) if value is _ABSENT else value)

    def getitem(self, obj: Any, argument: Any) -> Any:
        return self.as_text(super().getitem(obj, argument))

    def giving_text(self, function: Callable[..., object]) -> Callable[..., Any]:
        return lambda *given, **named: self.as_text(function(*given, **named))

    def as_text(self, value: Any) -> Any:
        """The value, with text for each message that it is, holds or returns."""
        kind = type(value)
        if kind in _PLAIN:
            return value
        if isinstance(value, Message):
            return value.shown(self.audience)
        if kind is MethodType:
            return self.giving_text(value)
        # Only the first item is asked, so that a long list of results is not walked at each use.
        if kind in (list, tuple) and value and isinstance(value[0], Message | str | tuple):
            return kind(map(self.as_text, value))
        if kind is dict and isinstance(next(iter(value.values()), None), Message):
            return {key: self.as_text(item) for key, item in value.items()}
        return value


class _Underscore(Extension):
    """Reads `_(…)` as `gettext(…)`, so that `{% set _ = … %}` in a project's template cannot break ours.

    A plain text with no arguments is translated here, once, so a compiled template is in one language.
    """

    environment: _TextEnvironment

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        previous, is_own_macro = stream.current, False
        for token in stream:
            is_own_macro |= previous.test("name:macro") and token.test("name:_")
            is_ours = token.test("name:_") and not (is_own_macro or previous.test("dot"))
            yield from (
                self._call(stream, token.lineno) if is_ours and stream.current.test("lparen") else [token]
            )
            previous = token

    def _call(self, stream: TokenStream, line: int) -> list[Token]:
        """The tokens that stand for `_(`, and for the text after it if that is translated now."""
        opening = next(stream)
        if stream.current.test("string") and stream.look().test("rparen"):
            text = self.environment.audience.language.gettext(stream.current.value)
            # Jinja2 forgets that a constant is HTML when it joins it to another.
            if "%" not in text and escape(text) == text:
                next(stream)
                return [
                    opening,
                    Token(line, "string", text),
                    Token(line, "pipe", "|"),
                    Token(line, "name", "safe"),
                ]
        return [Token(line, "name", "gettext"), opening]


class _CompiledTemplates(jinja2.BytecodeCache):
    """Keeps compiled templates from one build to the next."""

    def __init__(self, cache: Cache) -> None:
        self.cache = cache

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self.cache.get(self._key(bucket)) or b"")

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.cache.put(self._key(bucket), bucket.bytecode_to_string())

    @staticmethod
    def _key(bucket: Bucket) -> str:
        return key_of(VERSION, __name__, jinja2.__version__, bucket.key, bucket.checksum)


class Templates:
    """Renders the templates in one language. Those in the folder `own` take the place of ours."""

    def __init__(
        self,
        own: Path | None = None,
        cache: Cache | None = None,
        language: gettext.NullTranslations = TERMINAL.language,
    ) -> None:
        self.folders = [*([own] if own and own.is_dir() else []), BUILT_IN]
        loader = jinja2.ChoiceLoader(
            [
                jinja2.FileSystemLoader(self.folders, encoding="utf-8-sig"),
                jinja2.PrefixLoader({"built-in": jinja2.FileSystemLoader(BUILT_IN)}),
            ]
        )
        self.environment = environment = _TextEnvironment(
            loader=loader,
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=_CompiledTemplates(cache) if cache and language is TERMINAL.language else None,
            extensions=["jinja2.ext.i18n", _Underscore],
        )
        self.audience = environment.audience = (
            TERMINAL if language is TERMINAL.language else Audience(language)
        )
        environment.install_gettext_translations(language, newstyle=True)  # type: ignore[attr-defined]
        environment.policies["ext.i18n.trimmed"] = True
        filters = _FILTERS | {name: _or_dash(show) for name, show in _FIGURE_FILTERS.items()}
        on_page = Audience(language, on_page=True)
        # Templates that were copied from release 0.2 also pass the tables.
        filters["message"] = lambda finding, tables=None: finding.sentence.shown(on_page)
        environment.filters |= {name: environment.giving_text(each) for name, each in filters.items()}
        environment.globals |= {"address": address, "version": VERSION, "fact": _fact, "head": _head}

    def path_of(self, name: str) -> Path:
        return next(folder / name for folder in self.folders if (folder / name).is_file())

    def replaced(self) -> list[Path]:
        """The project's own files that can take part in a page."""
        own = [folder for folder in self.folders[:-1] if folder.resolve() != BUILT_IN.resolve()]
        return sorted(
            path
            for folder in own
            for path in folder.rglob("*")
            if path.is_file() and not path.name.startswith(".")
        )

    @cached_property
    def suit_paper(self) -> bool:
        """Whether the PDF may print each fact only once. A project's template may have left that one out."""
        for path in self.replaced():
            original = BUILT_IN / path.name
            if original.is_file() and "on_paper" in original.read_text(encoding="utf-8"):
                text = path.read_text(encoding="utf-8-sig", errors="replace")
                blocks = _BLOCK.split(text)[1:]
                only_adds = _EXTENDS_BUILT_IN.search(text) and all("super()" in each for each in blocks)
                if not only_adds and "on_paper" not in text:
                    return False
        return True

    @cached_property
    def _unknown_blocks(self) -> list[Message]:
        """An error for each misspelt block, which Jinja2 would pass over without a word."""
        faults = []
        for path in (path for path in self.replaced() if path.suffix == ".html"):
            text = path.read_text(encoding="utf-8-sig", errors="replace")
            extended = _EXTENDS_BUILT_IN.search(text)
            if extended is None or not (BUILT_IN / extended[1]).is_file():
                continue
            originals = [(BUILT_IN / name).read_text(encoding="utf-8") for name in (extended[1], "page.html")]
            known = _OUR_BLOCK.findall("".join(originals))
            for block in (block for block in _OUR_BLOCK.finditer(text) if block[1] not in known):
                line = text.count("\n", 0, block.start()) + 1
                fault = msg("{template} has no block {block}.", template=extended[1], block=block[1])
                faults.append(sentences(verbatim(f"{path}:{line}:"), fault, suggestion(block[1], known)))
        return faults

    def render(self, name: str, **values: object) -> str:
        if self._unknown_blocks:
            raise SafetyCaseError(listed(self._unknown_blocks, "\n"))
        try:
            texts = {key: self.environment.as_text(value) for key, value in values.items()}
            return self.environment.get_template(name).render(texts)
        except SafetyCaseError:
            raise
        except Exception as error:  # a project's template can fail in any way
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.endswith(".html")]
            where = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else name
            reason = f"{type(error).__name__}: {error}"
            message = msg("{where}: the template cannot be used: {reason}", where=where, reason=reason)
            raise SafetyCaseError(message) from error
