"""One cell of a workbook, as its author sees it."""

import re
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

from mkdocs_safety_case.reading.formats.number_formats import number_cell, text_shown
from mkdocs_safety_case.reading.formats.rows import Cell

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")
_RAISED = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")


@dataclass(frozen=True, slots=True)
class Run:
    """A stretch of text in one font. With none of its own, `struck` is None, and the cell's font holds."""

    text: str
    struck: bool | None = None
    position: str = "baseline"


def runs_of(string: Element) -> list[Run]:
    """openpyxl would drop the fonts, and undo only half of each escape."""
    runs = [Run(plain.text or "") for plain in string.iterfind("{*}t")]
    for run in string.iterfind("{*}r"):
        text, font = run.findtext("{*}t") or "", run.find("{*}rPr")
        if font is None:
            runs.append(Run(text))
            continue
        strike, position = font.find("{*}strike"), font.find("{*}vertAlign")
        struck = strike is not None and strike.get("val") not in ("0", "false")
        runs.append(Run(text, struck, "baseline" if position is None else position.get("val", "")))
    return runs


def cell_of(cell: Any, name: str, *, lacks_result: bool) -> Cell:
    """`cell` is openpyxl's, with a list of runs in place of any string."""
    value, font_is_struck = cell.value, bool(cell.font.strike)
    number_format = cell.number_format or ""
    if cell.data_type == "e" or lacks_result:
        why = (
            "holds a formula with no stored value. Open the workbook in a spreadsheet and save it"
            if lacks_result
            else f"holds the error {value}. Mend the formula"
        )
        return Cell(name=name, struck="formula") if font_is_struck else Cell(name=name, why_unusable=why)
    if isinstance(value, list | str):
        runs = [Run(value)] if isinstance(value, str) else value
        return _text_cell(runs, font_is_struck, number_format, name)
    if isinstance(value, bool):
        shown = Cell("yes" if value else "no", name)
    elif isinstance(value, int | float):
        shown = number_cell(value, number_format, name)
    else:
        why = "holds a date or a time of day. Format it as a number, and type the value again"
        shown = Cell(str(value).removesuffix(" 00:00:00"), name, why_no_quantity=why)
    return Cell(name=name, struck=shown.text) if font_is_struck else shown


def _text_cell(runs: list[Run], font_is_struck: bool, number_format: str, name: str) -> Cell:
    live = struck = doubt = ""
    for run in runs:
        text = _unescaped(run.text)
        if font_is_struck if run.struck is None else run.struck:
            struck += text
        elif run.position == "superscript" and re.fullmatch(r"[-−–+]?\d*\s*", text):
            live += text.translate(_RAISED)
        else:
            if run.position != "baseline" and live[-1:].isdigit() and text.strip():
                doubt = (
                    f"has a raised or lowered '{text.strip()}' after its number. Move that to another cell"
                )
            live += text
    live = live.strip()
    cell = Cell(live and text_shown(live, number_format).strip(), name, struck.strip(), why_no_quantity=doubt)
    if control := _CONTROL.search(live):
        why = f"holds the control character U+{ord(control[0]):04X}. Type it again"
        return replace(cell, text="", why_unusable=why)
    return cell


def _unescaped(text: str) -> str:
    if "_x" in text:
        # An escape is one unit of UTF-16, so two may make one letter.
        units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return re.sub(r"\r\n?", "\n", text)
