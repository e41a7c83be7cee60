"""`[[ID]]`, `[[diagram ID]]` and `[[summary ID]]` in an author's own pages."""

from markupsafe import Markup, escape

from mkdocs_safety_case.model.messages import OR, Message, listed, msg, sentences
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.publishing.pages.bodies import expand_mentions
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.views import MachineView


def embed(html: str, publication: Publication) -> tuple[str, dict[str, Message]]:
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
            problems[name] = msg(
                "[[{kind} {id}]] needs a function, and {id} is not one.", kind=embedded, id=name
            )
            return None
        if publication.operator_only:
            link = Markup('<a href="{}">{}</a>')
            return link.format(view.manual_entry(record_id), record_id) if function else escape(record_id)
        if embedded:
            return publication.render(f"embedded-{embedded}.html", view, f=function)
        return view.link(record_id)

    return expand_mentions(html, expand), problems


def name_only(html: str, publication: Publication) -> str:
    """The text with the bare id for each mention of a record, for places where a link cannot stand."""

    def expand(embedded: str | None, name: str) -> str | None:
        found = _find(name, publication)
        return escape(found[0][1]) if len(found) == 1 and not embedded else None

    return expand_mentions(html, expand)


def _find(name: str, publication: Publication) -> list[tuple[MachineView, str]]:
    """The machines that `ID` or `MACHINE/ID` may mean, each with the record's id."""
    machine_id, _, record_id = name.partition("/")
    if (view := publication.views.get(machine_id)) and view.record(record_id):
        return [(view, record_id)]
    views = [view for view in publication.views.values() if _has_its_own(view, name, publication)]
    # A library's record is the same on every machine; only a function's results differ.
    is_shared = views and name in views[0].result.case.library and name not in views[0].result.functions
    return [(view, name) for view in (views[:1] if is_shared else views)]


def _has_its_own(view: MachineView, name: str, publication: Publication) -> bool:
    """Whether a machine has the record, and not merely from a base that is published too."""
    case, record = view.result.case, view.record(name)
    if record is None:
        return False
    return not (case.base and case.inherits(record) and case.base.machine.id in publication.views)


def _not_one(name: str, found: list[tuple[MachineView, str]], publication: Publication) -> Message:
    """Why a mention does not name exactly one record."""
    if found:
        choices = listed((f"[[{view.machine.id}/{name}]]" for view, _ in found), OR)
        return msg("[[{id}]] is in several machines. Write {choices}.", id=name, choices=choices)
    known = [record_id for view in publication.views.values() for record_id in view.result.case.records]
    return sentences(msg("[[{id}]] names no record.", id=name), suggestion(name, known))
