"""A machine's records and their trace relations as ReqIF 1.0."""

import datetime
import hashlib
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.views import MachineView
from mkdocs_safety_case.publishing.verdicts import achieved_text, kind_text, verdict_of

_NAMESPACE = "http://www.omg.org/spec/ReqIF/20110401/reqif.xsd"
_KINDS = ("hazard", "function", "subsystem", "component", "verification")
# An import knows attributes and relations by their names, so these are part of the format.
_STANDARD_ATTRIBUTES = ("ReqIF.ForeignID", "ReqIF.Name", "ReqIF.Text")
_ATTRIBUTES = (*_STANDARD_ATTRIBUTES, "MPLr", "MPLa", "Result", "Safe state", "Parts", "Review")
_RELATIONS = {
    "hazard": "guards against",
    "function": "relates to",
    "subsystem": "is made of",
    "component": "uses",
}
_VERIFIES = "verifies"


class _Writer:
    """Adds elements that have an identifier, and references to them."""

    def __init__(self, machine_id: str, moment: datetime.datetime) -> None:
        self.machine_id = machine_id
        self.moment = moment.isoformat()

    def identifier(self, *names: str) -> str:
        """An identifier that is the same in every export, so that an import updates the last one."""
        return "_" + hashlib.sha256("\n".join((self.machine_id, *names)).encode()).hexdigest()[:32]

    def add(self, parent: Element, tag: str, *names: str, name: Message | str = "") -> Element:
        attributes = {"IDENTIFIER": self.identifier(tag, *names), "LAST-CHANGE": self.moment}
        return SubElement(parent, tag, attributes | ({"LONG-NAME": str(name)} if name else {}))

    def refer(self, parent: Element, role: str, tag: str, *names: str) -> None:
        SubElement(SubElement(parent, role), f"{tag}-REF").text = self.identifier(tag, *names)


def _values(record: Record, view: MachineView) -> dict[str, object]:
    machine = view.result
    standard = (record.id, record.name, record.markdown.strip())
    values: dict[str, object] = dict(zip(_STANDARD_ATTRIBUTES, standard, strict=True))
    values["Review"] = machine.review_of(record).state
    if isinstance(record, Function):
        f = machine.functions[record.id]
        values |= {
            "MPLr": f.mplr,
            "MPLa": achieved_text(f.chain),
            "Result": verdict_of(f, machine).text,
            "Safe state": record.safe_state,
        }
    elif record.kind == "hazard":
        values["MPLr"] = machine.hazards[record.id].level
    elif record.kind == "verification":
        values["Result"] = machine.verifications[record.id].outcome
    elif record.kind == "subsystem":
        users = [machine.functions[name] for name in machine.trace.functions.get(record.id, ())]
        # A function's own demands can remove the level, so the worst of its uses is given.
        if uses := [result for function in users for result in function.subsystems if result.id == record.id]:
            worst = min(uses, key=lambda result: (result.kind == "exempt", result.level or ""))
            values |= {
                "MPLa": achieved_text(worst),
                "Result": kind_text(worst),
                "Parts": ", ".join(p.part.label for p in worst.parts),
            }
    return values


def reqif_of(view: MachineView, publication: Publication, moment: datetime.datetime) -> bytes:
    writer, tool = _Writer(view.machine.id, moment), f"mkdocs-safety-case {VERSION}"
    root = Element("REQ-IF", xmlns=_NAMESPACE)
    header = SubElement(SubElement(root, "THE-HEADER"), "REQ-IF-HEADER")
    header.set("IDENTIFIER", writer.identifier("header"))
    draft = msg("DRAFT: {reason}", reason=publication.draft) if publication.draft else None
    about = {
        "COMMENT": str(
            listed(filter(None, [publication.revision.summary, view.machine.notice, draft]), ". ")
        ),
        "CREATION-TIME": writer.moment,
        "REQ-IF-TOOL-ID": tool,
        "REQ-IF-VERSION": "1.0",
        "SOURCE-TOOL-ID": tool,
        "TITLE": view.machine.name,
    }
    for tag, text in about.items():
        SubElement(header, tag).text = text
    content = SubElement(SubElement(root, "CORE-CONTENT"), "REQ-IF-CONTENT")
    records = sorted(view.result.case.all_of(Record), key=lambda record: _KINDS.index(record.kind))
    _add_types(content, writer)
    _add_objects(SubElement(content, "SPEC-OBJECTS"), records, view, writer)
    _add_relations(SubElement(content, "SPEC-RELATIONS"), records, view, writer)
    specification = writer.add(SubElement(content, "SPECIFICATIONS"), "SPECIFICATION", name=view.machine.name)
    writer.refer(specification, "TYPE", "SPECIFICATION-TYPE")
    children = SubElement(specification, "CHILDREN")
    for record in records:
        writer.refer(writer.add(children, "SPEC-HIERARCHY", record.id), "OBJECT", "SPEC-OBJECT", record.id)
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode()


def _add_types(content: Element, writer: _Writer) -> None:
    text = writer.add(SubElement(content, "DATATYPES"), "DATATYPE-DEFINITION-STRING", name="Text")
    text.set("MAX-LENGTH", "2100000")
    types = SubElement(content, "SPEC-TYPES")
    for kind in _KINDS:
        object_type = writer.add(types, "SPEC-OBJECT-TYPE", kind, name=kind.capitalize())
        attributes = SubElement(object_type, "SPEC-ATTRIBUTES")
        for name in _ATTRIBUTES:
            definition = writer.add(attributes, "ATTRIBUTE-DEFINITION-STRING", kind, name, name=name)
            writer.refer(definition, "TYPE", "DATATYPE-DEFINITION-STRING")
    for name in (*_RELATIONS.values(), _VERIFIES):
        writer.add(types, "SPEC-RELATION-TYPE", name, name=name)
    writer.add(types, "SPECIFICATION-TYPE", name=msg("Safety case"))


def _add_objects(parent: Element, records: list[Record], view: MachineView, writer: _Writer) -> None:
    for record in records:
        element = writer.add(parent, "SPEC-OBJECT", record.id, name=record.id)
        values = SubElement(element, "VALUES")
        for name, value in _values(record, view).items():
            if value:
                entry = SubElement(values, "ATTRIBUTE-VALUE-STRING", {"THE-VALUE": str(value)})
                writer.refer(entry, "DEFINITION", "ATTRIBUTE-DEFINITION-STRING", record.kind, name)
        writer.refer(element, "TYPE", "SPEC-OBJECT-TYPE", record.kind)


def _add_relations(parent: Element, records: list[Record], view: MachineView, writer: _Writer) -> None:
    for record in records:
        for target in {used.id: used for used in view.result.case.uses(record)}.values():
            relation = writer.add(parent, "SPEC-RELATION", record.id, target.id)
            name = _VERIFIES if record.kind == "verification" else _RELATIONS[target.kind]
            writer.refer(relation, "TYPE", "SPEC-RELATION-TYPE", name)
            writer.refer(relation, "SOURCE", "SPEC-OBJECT", record.id)
            writer.refer(relation, "TARGET", "SPEC-OBJECT", target.id)
