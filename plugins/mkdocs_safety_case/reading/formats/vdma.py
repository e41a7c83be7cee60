"""Manufacturers' libraries in the format of VDMA 66413."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location, RawText
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.xml_reader import location_of, read_xml

_Texts = dict[tuple[str, str], str]


@dataclass(frozen=True)
class UseCase:
    """One way to use a device. `values` are its parameters as the file spells them."""

    constraints: tuple[str, ...]
    values: dict[str, RawText]
    role: str
    location: Location

    @property
    def label(self) -> str:
        return " / ".join(self.constraints)

    @property
    def summary(self) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.values.items())


@dataclass(frozen=True)
class Device:
    """One product in a manufacturer's library."""

    id: str
    name: str
    description: str
    manufacturer: str
    part_number: str
    source: str
    use_cases: tuple[UseCase, ...]


def read_vdma(data: bytes, file: str, stem: str) -> list[Device]:
    root = read_xml(data, file)
    if root.tag != "VDMA66413":
        message = msg(
            "This is not a VDMA 66413 library: its root is <{element}>. Move other XML files to evidence/.",
            element=root.tag,
        )
        raise Code.UNREADABLE_FILE.error(location_of(root, file), message)
    devices = []
    for maker in root.iterfind("Manufacturer"):
        texts = _texts_of(maker) | _texts_of(root)
        name = _text(maker.find("Name"), texts)
        # It becomes a value of the record, which stamps hash, so it is no message.
        source = f"VDMA 66413 library of {name}, version {maker.get('Version', 'not stated')}"
        devices += [
            Device(
                id=f"{stem}/{_text(device.find('Identifier'), texts)}",
                name=_text(device.find("Name"), texts),
                description=_text(device.find("Description"), texts),
                manufacturer=name,
                part_number=_text(device.find("PartNumber"), texts),
                source=source,
                use_cases=tuple(
                    _use_case(element, texts, file) for element in device.iterfind("UseCases/UseCase")
                ),
            )
            for device in maker.iterfind("Devices/Device")
        ]
    return devices


def _texts_of(parent: Element) -> _Texts:
    """The texts of a library, by list and key. English is taken where there is some."""
    texts = {}
    for entry in parent.iterfind("Language/*/*[@Key]"):
        translations = sorted(entry.iterfind("Text"), key=lambda text: text.get("LanguageKey") != "en")
        texts[entry.tag, entry.attrib["Key"]] = next((text.text for text in translations if text.text), "")
    return texts


def _text(element: Element | None, texts: _Texts) -> str:
    if element is None or (key := element.get("Key", "")) == "#NotApplicable":
        return ""
    kind = "Constraint" if element.tag.startswith("Hierarchy") else element.tag
    return " ".join((texts.get((kind, key)) or (element.text or "").strip() or key).split())


def _use_case(element: Element, texts: _Texts, file: str) -> UseCase:
    values = {}
    for value in element.iterfind("Parameter/*/*"):
        text = (value.text or "").strip()
        if text and not text.casefold().endswith("_na"):
            values[value.tag] = RawText.at(text, location_of(value, file))
    roles = [
        key_form(role.tag).removesuffix("function")
        for role in element.iterfind("Function/*")
        if role.text == "true"
    ]
    return UseCase(
        constraints=tuple(filter(None, (_text(level, texts) for level in element.iterfind("Constraints/*")))),
        values=values,
        role=roles[0] if len(roles) == 1 else "",
        location=location_of(element, file),
    )
