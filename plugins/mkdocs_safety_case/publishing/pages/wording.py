"""Names in place of keys, for the filters of the templates."""

import re

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.verifications import CHECKLIST
from mkdocs_safety_case.standards.generic import FAILURE_MODES
from mkdocs_safety_case.standards.names import name_of

_OPEN_ITEMS = re.compile(r"(?<=: )[a-z, -]+(?=\. Close each)")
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
    return re.sub(
        r"(?<![\w-])[a-z][a-z_\d]*(?![\w-])", lambda key: _KEYS.get(key[0], key[0].replace("_", " ")), path
    )


def message_of(finding: Finding) -> str:
    """The terminal names a checklist's items by the keys to type."""
    if finding.code != Code.CHECKLIST_OPEN.text:
        return finding.message
    return _OPEN_ITEMS.sub(
        lambda found: ", ".join(name_of(key) if key in CHECKLIST else key for key in found[0].split(", ")),
        finding.message,
    )
