"""Manufacturers' libraries in the format of VDMA 66413."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.quantities import RATE
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.xml_reader import location_of, read_xml
from mkdocs_safety_case.reading.records.validation import validate

# Element: key. Of several, the first is used.
_LIFETIMES = {
    "MTTF_d": "mttfd",
    "B10d": "b10d",
    "Lambda_d": "lambda_d",
    "MTTF": "mttf",
    "MTBF": "mtbf",
    "B10": "b10",
}
_Texts = dict[tuple[str, str], str]


@dataclass(frozen=True)
class UseCase:
    """`values` are the parameters as the file spells them."""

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
    id: str
    name: str
    description: str
    manufacturer: str
    part_number: str
    source: str
    use_cases: tuple[UseCase, ...]
    location: Location

    def component(self, use_case: UseCase, component_id: str, findings: list[Finding]) -> Component | None:
        raw = RawMapping(use_case.location)
        values = use_case.values
        source = f"{self.source}, use case {use_case.label}" if use_case.label else self.source
        if values.keys() & {"PL", "SILCL", "PFH_d"}:
            declared = RawMapping(use_case.location)
            # The PL is the cap; the SIL serves only where there is no PL.
            level = ("pl", values["PL"]) if "PL" in values else ("sil", values.get("SILCL"))
            _fill(declared, {level[0]: level[1], "pfhd": values.get("PFH_d"), "source": source})
            raw.put("declared", declared, use_case.location)
        else:
            given = next((name for name in _LIFETIMES if name in values), None)
            if given:
                _fill(
                    raw, {_LIFETIMES[given]: _rate(values[given]) if given == "Lambda_d" else values[given]}
                )
            # B10d and MTTF_d are the dangerous figures already; dividing by RDF again would overstate them.
            if given in ("MTTF", "MTBF", "B10") and "RDF" in values:
                _fill(raw, {"dangerous": f"{values['RDF']} %"})
            _fill(raw, {"source": source, "role": use_case.role})
        _fill(raw, {"id": "device", "title": self.name, "mission_time": values.get("TM_T1")})
        _fill(raw, {"manufacturer": self.manufacturer, "part_number": self.part_number})
        component = validate(Component, raw, findings)
        # The id holds a slash, which no id that a user types may.
        return component and component.model_copy(update={"id": component_id})


def _rate(text: str) -> str:
    """The file names no unit. Per hour is the safer reading, so FIT is taken only where that cannot be."""
    try:
        RATE.read(text)
    except ValueError:
        return f"{text} FIT"
    return text


def _fill(raw: RawMapping, values: dict[str, str | None]) -> None:
    for key, value in values.items():
        if value:
            raw.put(key, value, value.location if isinstance(value, RawText) else raw.location)


def read_vdma(data: bytes, file: str, stem: str) -> list[Device]:
    root = read_xml(data, file)
    if root.tag != "VDMA66413":
        message = (
            f"This is not a VDMA 66413 library: its root is <{root.tag}>. Move other XML files to evidence/."
        )
        raise Code.UNREADABLE_FILE.error(location_of(root, file), message)
    devices = []
    for maker in root.iterfind("Manufacturer"):
        texts = _texts_of(maker) | _texts_of(root)
        name = _text(maker.find("Name"), texts)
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
                location=location_of(device, file),
            )
            for device in maker.iterfind("Devices/Device")
        ]
    return devices


def _texts_of(parent: Element) -> _Texts:
    """By list and key, since a key belongs to its own list; English where there is some."""
    texts = {}
    for entry in parent.iterfind("Language/*/*[@Key]"):
        translations = sorted(entry.iterfind("Text"), key=lambda text: text.get("LanguageKey") != "en")
        texts[entry.tag, entry.attrib["Key"]] = next((text.text for text in translations if text.text), "")
    return texts


def _text(element: Element | None, texts: _Texts) -> str:
    if element is None:
        return ""
    key = element.get("Key", "")
    if key == "#NotApplicable":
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
