"""What a key means, declared once on its field. Reading, pages, models and trials all follow from this.

    colour: Text = editorial("colour", "How it is painted.", "")

Each role has such a function. It takes the label and the help, which are ids for gettext, and then the
default, or `REQUIRED`. The unit comes with the field's type, in `fields.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

from pydantic import Field

from mkdocs_safety_case.model.messages import Message, Sentence
from mkdocs_safety_case.model.quantities import Kind


class Role(StrEnum):
    """What a key says of the machine."""

    DESIGN = "design"  # how it is built, used and calculated
    CLAIM = "claim"  # what someone vouches for, which can earn credit
    REQUIREMENT = "requirement"  # what it must do
    EDITORIAL = "editorial"  # words for a reader, from which nothing is calculated
    ADMINISTRATIVE = "administrative"  # nothing; it only serves to keep the case


class Group(StrEnum):
    """Keys that give one figure in different ways, so that one of them takes the place of the others."""

    LIFETIME = "lifetime"
    OPERATIONS = "operations"
    COVERAGE = "coverage"


DESIGN, CLAIM, REQUIREMENT, EDITORIAL, ADMINISTRATIVE = Role
# A part is another part if one of these changes.
THE_PART = ("component", Group.LIFETIME)
Join = Callable[[Any, Any], Any]


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    """`symbol` follows a number that we write into a file, and `name` is what a reader is told."""

    symbol: str
    name: Message
    quantity: Kind | None = None


@dataclass(frozen=True, slots=True)
class Stacking:
    """What counts when two places give the key. Each function gets the upper value and the lower one.

    Where there is no function, the upper value wins. `layers.py` says what the places are.
    """

    in_use: Join | None = None
    in_model: Join | None = None
    # In place of `in_use`, if the upper value comes from `--set`.
    when_tried: Join | None = None
    # It says what the part is, so a use may repeat it, but not contradict it.
    must_agree: bool = False
    # A model has it of its base.
    inherited: bool = True


UPPER_WINS, MUST_AGREE, NOT_INHERITED = Stacking(), Stacking(must_agree=True), Stacking(inherited=False)
ADDED_TO_BASE = Stacking(in_model=lambda model, base: model + base)
KEY_BY_KEY = Stacking(in_model=lambda model, base: base | model)


@dataclass(frozen=True, slots=True)
class Key:
    """The declaration of one key. `Fields.declared_keys` gives them, with `name` and `unit` filled in."""

    label: Message
    help: Message
    role: Role
    group: Group | None = None
    stacking: Stacking = UPPER_WINS
    # Keys or groups, besides its own group, that it takes the place of when it is tried.
    instead_of: tuple[str, ...] = ()
    # The keys or groups of a part that it depends on. For a claim, that is the part unless stated.
    rests_on: tuple[str, ...] = ()
    # It is the same in each use of a tag, so a setting for the tag goes to the fitted part.
    same_in_each_use: bool = False
    # Pages and `explain` list it with its part. An editorial key is listed unless stated.
    listed: bool = False
    name: str = ""
    unit: Unit | None = None

    def is_among(self, names_or_groups: tuple[str, ...]) -> bool:
        return self.name in names_or_groups or self.group in names_or_groups


def _declare(role: Role, label: str, help: str, default: object = None, **more: Any) -> Any:
    """The pydantic field of a key. `more` sets the other attributes of `Key`."""
    usual: dict[str, Any] = {"rests_on": THE_PART if role is CLAIM else (), "listed": role is EDITORIAL}
    field: Any = Field(default=default, description=help)
    field.metadata.append(Key(Sentence(label, {}), Sentence(help, {}), role, **usual | more))
    return field


REQUIRED = ...
design = partial(_declare, DESIGN)
claim = partial(_declare, CLAIM)
requirement = partial(_declare, REQUIREMENT)
editorial = partial(_declare, EDITORIAL)
administrative = partial(_declare, ADMINISTRATIVE)
