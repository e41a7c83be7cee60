"""What is found of a part's headroom."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Kind = Literal["mttfd", "dc", "nop"]
KINDS: tuple[Kind, ...] = ("mttfd", "dc", "nop")


@dataclass(frozen=True, slots=True)
class Limit:
    """The function is met at every value from `worst` through `today` to `best`.

    `best` is None where no better value loses the level, and `endless` says that no worse one does.
    """

    kind: Kind
    function: str
    today: Fraction
    worst: Fraction
    endless: bool = False
    best: Fraction | None = None


@dataclass(frozen=True, slots=True)
class PartHeadroom:
    """`tag` is in its form, and empty for a part with none. `remarks` say what is not given, and why."""

    name: str
    tag: str
    limits: tuple[Limit, ...] = ()
    remarks: tuple[str, ...] = ()
    # The kinds that it has, but for which nothing could be proved.
    unproved: tuple[Kind, ...] = ()
    # The operations a year above which T10d is under the mission time.
    replaced_above: Fraction | None = None
