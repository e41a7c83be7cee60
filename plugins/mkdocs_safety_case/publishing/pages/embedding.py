"""`[[ID]]`, `[[diagram ID]]` and `[[summary ID]]` in an author's own pages."""

from markupsafe import Markup, escape

from mkdocs_safety_case.model.spelling import did_you_mean
from mkdocs_safety_case.publishing.pages.bodies import expand_mentions
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.views import MachineView


def embed(html: str, publication: Publication) -> tuple[str, dict[str, str]]:
    """The page with its mentions expanded, and what is wrong with each of the others, by id."""
    problems = {}

    def expand(embedded: str | None, name: str) -> str | None:
        found = _find(name, publication)
        if len(found) != 1:
            problems[name] = _not_one(name, found, publication)
            return None
        view, record_id = found[0]
        function = view.result.functions.get(record_id)
        if embedded and function is None:
            problems[name] = f"[[{embedded} {name}]] needs a function, and {name} is not one."
            return None
        if publication.operator_only:
            link = Markup('<a href="{}">{}</a>')
            return link.format(view.manual_entry(record_id), record_id) if function else escape(record_id)
        return (
            publication.render(f"embedded-{embedded}.html", view, f=function)
            if embedded
            else view.link(record_id)
        )

    return expand_mentions(html, expand), problems


def name_only(html: str, publication: Publication) -> str:
    """With the bare id for each mention of a record, where a link cannot stand."""

    def expand(embedded: str | None, name: str) -> str | None:
        found = _find(name, publication)
        return escape(found[0][1]) if len(found) == 1 and not embedded else None

    return expand_mentions(html, expand)


def _find(name: str, publication: Publication) -> list[tuple[MachineView, str]]:
    machine_id, _, record_id = name.partition("/")
    if (view := publication.views.get(machine_id)) and view.record(record_id):
        return [(view, record_id)]
    found = [(view, name) for view in publication.views.values() if view.record(name)]
    # A model that only has its base's record is not meant.
    found = [(view, name) for view, _ in found if not _is_of_a_base(view, name, publication)]
    # A library's record is the same on every machine; only a function's results differ.
    return (
        found[:1]
        if found and name in found[0][0].result.case.library and name not in found[0][0].result.functions
        else found
    )


def _is_of_a_base(view: MachineView, name: str, publication: Publication) -> bool:
    case, record = view.result.case, view.record(name)
    return bool(record and case.base and case.inherits(record) and case.base.machine.id in publication.views)


def _not_one(name: str, found: list[tuple[MachineView, str]], publication: Publication) -> str:
    if found:
        return (
            f"[[{name}]] is in several machines. "
            f"Write {' or '.join(f'[[{view.machine.id}/{name}]]' for view, _ in found)}."
        )
    known = [record_id for view in publication.views.values() for record_id in view.result.case.records]
    return f"[[{name}]] names no record.{did_you_mean(name, known)}"
