"""XML to a tree with line numbers, within limits."""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import code_page_named

# Not a valid attribute name, so no file can set it.
LINE = "line number"
_NO_ENTITIES = msg(
    "The XML declares entities, which are past the limit: none are allowed. Export it without them."
)


class _Builder(TreeBuilder):
    """Builds the tree within our limits, and notes each element's line."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        self.expat: Any = None
        self.depth = 0
        self.elements = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        line = self.expat.CurrentLineNumber
        self.depth += 1
        self.elements += 1
        if self.depth > limits.NESTING or self.elements > limits.XML_ELEMENTS:
            message = msg(
                "The XML is past the limit of {levels} levels or {elements} elements.",
                levels=limits.NESTING,
                elements=limits.XML_ELEMENTS,
            )
            raise Code.LIMIT_EXCEEDED.error(Location(self.file, line), message)
        return super().start(tag.rpartition("}")[2], {**attributes, LINE: str(line)})

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def refuse_entities(data: bytes, file: str) -> None:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise Code.LIMIT_EXCEEDED.error(Location(file), _NO_ENTITIES)


def _as_declared(data: bytes) -> bytes | str:
    """Decodes the data where expat cannot, as with the Chinese, Japanese and Korean code pages."""
    declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([-\w]+)""", data)
    code_page = code_page_named(declared[1].decode()) if declared else None
    return data.decode(code_page) if code_page else data


def read_xml(data: bytes, file: str) -> Element:
    """The root of an XML file. Namespaces are dropped from the tags."""
    builder = _Builder(file)
    parser = DefusedXMLParser(target=builder)
    builder.expat = parser.parser
    try:
        parser.feed(_as_declared(re.sub(rb"\A\s+(?=<\?xml)", b"", data)))
        root: Element = parser.close()
    except DefusedXmlException:
        raise Code.LIMIT_EXCEEDED.error(Location(file), _NO_ENTITIES) from None
    except (ParseError, ValueError, LookupError) as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        line = error.position[0] if isinstance(error, ParseError) else line
        message = msg("The XML cannot be read ({reason}). Export or download it again.", reason=str(error))
        raise Code.UNREADABLE_FILE.error(Location(file, line), message) from None
    return root


def location_of(element: Element, file: str) -> Location:
    return Location(file, int(element.attrib[LINE]))
