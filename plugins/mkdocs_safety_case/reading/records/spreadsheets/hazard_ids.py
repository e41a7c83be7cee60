"""Which rows are one hazard, and its id where the table gives none."""

import hashlib
import json
import re
import unicodedata

from mkdocs_safety_case.model.spelling import is_safe_id
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import word_form
from mkdocs_safety_case.reading.records.spreadsheets.kind import Sheet
from mkdocs_safety_case.reading.records.spreadsheets.row_values import DASHES

_LONGEST = 64
_WORD = re.compile(r"[^\W_]+")


def name_form(text: str) -> str:
    """Letter case, spacing and a full stop make no other hazard."""
    return word_form(text).rstrip(". ")


def functions_in(text: str) -> list[str]:
    """A title may hold a comma, so a comma parts only what looks like ids."""
    names = []
    for piece in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        listed = [name.strip() for name in piece.split(",")]
        are_ids = all(is_safe_id(name) and (name.isupper() or re.search(r"[\d-]", name)) for name in listed)
        names += listed if are_ids else [" ".join(piece.split())]
    return [name for name in names if name not in DASHES]


def hazard_id(sheet: Sheet, row: Row) -> str:
    """Empty if the row does not say which hazard it belongs to."""
    if sheet.naming == "id":
        return unicodedata.normalize("NFC", sheet.text(row, "id"))
    # As typed, so that the id stays when the columns file later gives a function its id.
    functions, title = functions_in(sheet.cell(row, "function").text), sheet.cell(row, "title").text
    return generated_id(functions, title) if _WORD.search(title) else ""


def generated_id(functions: list[str], title: str) -> str:
    """Such as HZ-steering.steers-by-itself. It depends on no other row, so that sorting changes none.

    Where the words alone would not tell two hazards apart, a hash of the whole text follows.
    """
    texts = [*sorted(set(map(name_form, functions))), name_form(title)]
    words = [_WORD.findall(text) for text in texts]
    name = "HZ-" + ".".join("-".join(each) for each in words)
    if len(name) <= _LONGEST and all(" ".join(each) == text for each, text in zip(words, texts, strict=True)):
        return name
    digest = hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:8]
    return f"{name[: _LONGEST - 9].rstrip('.-')}_{digest}"
