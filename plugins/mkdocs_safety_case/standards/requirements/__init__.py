"""The lists of the conformity index. Each is data, with its source."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from mkdocs_safety_case.standards.built_in_tables import YAML_LOADER

_NAMES = ("iso-19014-2", "regulation-annex-iv", "regulation-annex-iii")


@dataclass(frozen=True, slots=True)
class Item:
    """One requirement of the conformity index.

    `codes`, `checklist` and `check` say what leaves it open; `arises` when there is anything to say.

    `outside` is what the technical file cannot hold. If `calculated`, no document makes up for what is open.
    """

    id: str
    text: str
    sections: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    checklist: str = ""
    check: str = ""
    arises: str = ""
    outside: str = ""
    calculated: bool = False
    may_not_apply: bool = False
    # What, like `arises`, shows that it does apply.
    applies_with: str = ""


@dataclass(frozen=True, slots=True)
class ItemList:
    """One list of the conformity index."""

    id: str
    title: str
    source: str
    items: tuple[Item, ...]


@cache
def item_lists() -> tuple[ItemList, ...]:
    lists = []
    for name in _NAMES:
        data = yaml.load(Path(__file__).with_name(f"{name}.yml").read_text(encoding="utf-8"), YAML_LOADER)
        items = [
            Item(
                **item
                | {key: tuple(item.get(key, ())) for key in ("sections", "codes")}
                | {key: item.get(key) == "true" for key in ("calculated", "may_not_apply")}
            )
            for item in data["items"]
        ]
        lists.append(ItemList(data["id"], data["title"], data["source"], tuple(items)))
    return tuple(lists)


def requirement_named(text: str) -> Item | None:
    form = "".join(text.split()).casefold()
    return next((item for each in item_lists() for item in each.items if item.id.casefold() == form), None)
