"""The Jinja2 environment: the built-in templates, overlaid with a project's own."""

import traceback
from pathlib import Path
from typing import Any

import jinja2

from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import count_by_severity
from mkdocs_safety_case.model.spelling import count_of
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing import verdicts
from mkdocs_safety_case.publishing.addresses import address

_PACKAGE = Path(__file__).parents[1]
# In a wheel they are inside the package; in a checkout, at its top.
BUILT_IN = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1] / "templates"
_FILTERS = {
    "figure": display.figure, "given": display.given, "term": display.term, "rate": display.rate,
    "years": display.years, "percent": display.percent, "duration": display.duration,
}  # fmt: skip


def _or_dash(show: Any) -> Any:
    return lambda value: "–" if value is None else show(value)


class Templates:
    def __init__(self, own: Path | None = None) -> None:
        self.folders = [*([own] if own and own.is_dir() else []), BUILT_IN]
        loader = jinja2.ChoiceLoader(
            [
                jinja2.FileSystemLoader(self.folders, encoding="utf-8-sig"),
                jinja2.PrefixLoader({"built-in": jinja2.FileSystemLoader(BUILT_IN)}),
            ]
        )
        self.environment = jinja2.Environment(
            loader=loader,
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self.environment.filters |= {name: _or_dash(show) for name, show in _FILTERS.items()}
        self.environment.filters |= {
            "achieved": verdicts.achieved_text,
            "kind": verdicts.kind_text,
            "count_of": count_of,
            "by_severity": count_by_severity,
        }
        self.environment.globals |= {"address": address, "version": VERSION}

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

    def render(self, name: str, **values: object) -> str:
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
