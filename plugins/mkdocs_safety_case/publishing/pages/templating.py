"""The Jinja2 environment: the built-in templates, overlaid with a project's own."""

import re
import traceback
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import count_by_severity
from mkdocs_safety_case.model.spelling import count_of, did_you_mean
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing import verdicts
from mkdocs_safety_case.publishing.addresses import address
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.pages import wording
from mkdocs_safety_case.publishing.pages.quick_jinja import CompiledTemplates, QuickEnvironment, as_html
from mkdocs_safety_case.standards.names import name_of

_PACKAGE = Path(__file__).parents[2]
# In a wheel they are inside the package; in a checkout, at its top.
BUILT_IN = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1] / "templates"
_FILTERS = {
    "figure": display.figure, "given": display.given, "term": display.term, "rate": display.rate,
    "years": display.years, "percent": display.percent, "duration": display.duration,
}  # fmt: skip
_NUMERIC_COLUMNS = (
    "Qty",
    "MTTFd, years",
    "Qty / MTTFd",
    "DC, %",
    "Qty × DC / MTTFd",
    "Points",
    "Bytes",
    "Operations a year",
)
_EXTENDS_BUILT_IN = re.compile(r"""{%-?\s*extends\s+["']built-in/([\w.-]+)["']""")
_OUR_BLOCK = re.compile(r"{%-?\s*block\s+(sc_\w+)")
_BLOCK = re.compile(r"{%-?\s*block\s+(?:content|sc_\w+)")
_NOTHING = Markup()
_FIGURES = ' class="sc-figures"'


def _or_dash(show: Any) -> Any:
    return lambda value: "–" if value is None else show(value)


def _fact(name: str, value: object) -> Markup:
    """A row of a table of facts, if there is a value. As macros, this and `_head` slowed a large build."""
    return (
        Markup(f'<tr><th scope="row">{as_html(name)}</th><td>{as_html(value)}</td></tr>')
        if value
        else _NOTHING
    )


@cache
def _head(*names: str) -> Markup:
    cells = (
        f'<th scope="col"{_FIGURES if name in _NUMERIC_COLUMNS else ""}>{escape(name)}</th>' for name in names
    )
    return Markup(f"<thead><tr>{''.join(cells)}</tr></thead>")


class Templates:
    def __init__(self, own: Path | None = None, cache: Cache | None = None) -> None:
        self.folders = [*([own] if own and own.is_dir() else []), BUILT_IN]
        loader = jinja2.ChoiceLoader(
            [
                jinja2.FileSystemLoader(self.folders, encoding="utf-8-sig"),
                jinja2.PrefixLoader({"built-in": jinja2.FileSystemLoader(BUILT_IN)}),
            ]
        )
        self.environment = QuickEnvironment(
            loader=loader,
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=CompiledTemplates(cache) if cache else None,
        )
        self.environment.filters |= {name: _or_dash(show) for name, show in _FILTERS.items()}
        self.environment.filters |= {
            "achieved": verdicts.achieved_text,
            "kind": verdicts.kind_text,
            "confirmed": verdicts.confirmed_text,
            "named": name_of,
            "capital": wording.capital,
            "failure_mode": wording.failure_mode_name,
            "field_name": wording.field_name,
            "field_value": wording.field_value,
            "chart_cell": wording.chart_cell,
            "message": wording.message_of,
            "count_of": count_of,
            "by_severity": count_by_severity,
        }
        self.environment.globals |= {"address": address, "version": VERSION, "fact": _fact, "head": _head}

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
        """Not if one of the project's may leave out a fact that, on paper, no other page repeats."""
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
    def _unknown_blocks(self) -> list[str]:
        """Jinja2 passes over a block that the extended template lacks, so a misspelt one would do nothing."""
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
                faults.append(
                    f"{path}:{line}: {extended[1]} has no block {block[1]}.{did_you_mean(block[1], known)}"
                )
        return faults

    def render(self, name: str, **values: object) -> str:
        if self._unknown_blocks:
            raise SafetyCaseError("\n".join(self._unknown_blocks))
        try:
            return self.environment.get_template(name).render(values)
        except SafetyCaseError:
            raise
        except Exception as error:  # a project's template can fail in any way
            frames = [
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if frame.filename.endswith(".html")
            ]
            where = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else name
            raise SafetyCaseError(
                f"{where}: the template cannot be used: {type(error).__name__}: {error}"
            ) from error
