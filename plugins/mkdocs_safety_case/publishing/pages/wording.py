"""Names in place of keys, for the filters of the templates."""

import re

from mkdocs_safety_case.assessment.assurance import differences
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.standards.built_in_tables import Tables
from mkdocs_safety_case.standards.generic import FAILURE_MODES
from mkdocs_safety_case.standards.names import name_of

_OPEN_ITEMS = re.compile(r"(?<=: )([a-z, -]+)\. Close each .*")
_FAILURE_MODE = re.compile(f"(?:(?<=covers )|(?<=for ))(?:{'|'.join(FAILURE_MODES)})(?=[,.] )")
_CCF_MEASURES = re.compile(r"(?<= claims CCF )[a-z_, ]+(?= without a justification)")
_TABLE = re.compile(r"(?<= rests on the table )\S+(?=, which is unconfirmed)")


def capital(text: str) -> str:
    """Unlike `capitalize`, it leaves an abbreviation alone."""
    return text[:1].upper() + text[1:]


failure_mode_name, field_name, field_value = (
    differences.failure_mode_name,
    differences.path_label,
    differences.value_name,
)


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
