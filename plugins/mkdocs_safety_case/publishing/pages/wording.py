"""Names in place of keys, for the filters of the templates."""

import re

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.standards.built_in_tables import Tables
from mkdocs_safety_case.standards.generic import FAILURE_MODES
from mkdocs_safety_case.standards.names import name_of

_OPEN_ITEMS = re.compile(r"(?<=: )([a-z, -]+)\. Close each .*")
_FAILURE_MODE = re.compile(f"(?:(?<=covers )|(?<=for ))(?:{'|'.join(FAILURE_MODES)})(?=[,.] )")
_CCF_MEASURES = re.compile(r"(?<= claims CCF )[a-z_, ]+(?= without a justification)")
_TABLE = re.compile(r"(?<= rests on the table )\S+(?=, which is unconfirmed)")
_KEYS = {
    "mttfd": "MTTFd", "mttf": "MTTF", "mtbf": "MTBF", "b10d": "B10d", "b10": "B10", "lambda_d": "λd",
    "dc": "DC", "dc_measure": "DC measure", "dc_justification": "DC justification", "ccf": "CCF",
    "hsr": "HSR", "mplr": "MPLr", "expected_mplr": "expected MPLr", "pfhd": "PFHd", "pl": "PL",
    "nop": "operations a year", "qty": "quantity", "well_tried": "well-tried", "ote": "test output",
}  # fmt: skip


def capital(text: str) -> str:
    """Unlike `capitalize`, it leaves an abbreviation alone."""
    return text[:1].upper() + text[1:]


def failure_mode_name(key: str) -> str:
    return FAILURE_MODES.get(find_choice(key, FAILURE_MODES) or "", key)


def field_name(path: str) -> str:
    """Of a record's key, or of a path to one, which may also hold the user's ids."""
    if path.startswith("dismissed "):
        return f"dismissed “{failure_mode_name(path.removeprefix('dismissed '))}”"
    return re.sub(
        r"(?<![\w-])[a-z][a-z_\d]*(?![\w-])", lambda key: _KEYS.get(key[0], key[0].replace("_", " ")), path
    )


def field_value(value: str, path: str, tables: Tables) -> str:
    """Only the keys whose values come from a list of ours; any other value is the user's text."""
    key = re.split(r"[ .]", path)[-1]
    if key == "failure_mode":
        return failure_mode_name(value)
    if key in ("method", "risk_method") and value in tables.ids:
        return tables[value].title
    return name_of(value) if key in ("dc_measure", "typical", "form", "covers") else value


def chart_cell(text: str) -> str:
    levels, word, condition = text.partition(" if ")
    return f"{levels} if “{name_of(condition)}”" if word else text


def message_of(finding: Finding, tables: Tables | None = None) -> str:
    """The terminal names failure modes, measures and a checklist's items by the keys to type."""
    if finding.code in (Code.GENERIC_GAP.text, Code.BELOW_GENERIC_LEVEL.text):
        return _FAILURE_MODE.sub(lambda found: f"“{FAILURE_MODES[found[0]]}”", finding.message)
    if finding.code == Code.UNCONFIRMED_TABLE.text and tables:
        return _TABLE.sub(lambda found: f"“{tables[found[0]].title}”", finding.message)
    if finding.code == Code.UNJUSTIFIED_CLAIM.text:
        return _CCF_MEASURES.sub(lambda found: _named(found[0]), finding.message)
    if finding.code != Code.CHECKLIST_OPEN.text:
        return finding.message
    advice = "Close each with a verification, or give the reason why it does not apply."
    return _OPEN_ITEMS.sub(lambda found: f"{_named(found[1])}. {advice}", finding.message)


def _named(keys: str) -> str:
    return ", ".join(map(name_of, keys.split(", ")))
