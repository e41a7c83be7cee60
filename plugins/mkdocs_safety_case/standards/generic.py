"""The generic required levels of ISO/TS 15998-2, Tables A.2 to A.5."""

import re
from dataclasses import dataclass

from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.standards.built_in_tables import GENERIC, Lookup

CELL = re.compile(r"(QM|[a-e]|n/a)(?: or (QM|[a-e]|n/a) if (.+))?")
PERSONS = ("operator", "bystander", "traffic")
FAILURE_MODES = {
    "parked-movement": msg("The parked machine or its equipment moves"),
    "engine-start": msg("The engine starts by itself"),
    "no-movement": msg("A commanded movement does not happen"),
    "propel-much-faster": msg("The machine travels much faster than commanded"),
    "propel-slightly-faster": msg("The machine travels a little faster than commanded"),
    "all-brakes-lost": msg("No brake works"),
    "service-and-secondary-brakes-lost": msg("Only the park brake works"),
    "retarder-lost": msg("The retarder fails"),
    "uncommanded-braking": msg("A brake applies by itself"),
    "swing-brake-release": msg("The swing brake releases by itself"),
    "all-steering-lost": msg("No steering works, or it steers by itself"),
    "normal-steering-lost": msg("Only the secondary steering works"),
    "blade-or-bucket-movement": msg("The blade, bucket or body moves by itself"),
    "boom-or-swing-movement": msg("The boom, arm or swing moves by itself"),
    "automatic-control-erratic": msg("Automatic equipment control moves wrongly"),
    "automatic-control-stops": msg("Automatic equipment control stops"),
    "coupler-release": msg("The quick coupler drops the attachment"),
    "engine-surge": msg("The engine surges"),
}


@dataclass(frozen=True)
class GenericLevel:
    """One cell of the chart: its usual level, and the level that holds under its condition."""

    usual: Level
    conditional: Level
    condition: str | None

    def level(self, condition_applies: bool | None) -> Level:
        """The higher of the two levels holds until the condition is answered."""
        if condition_applies is None:
            return max(self.usual, self.conditional)
        return self.conditional if condition_applies else self.usual


def generic_level(lookup: Lookup, form: str, failure_mode: str, person: str) -> GenericLevel:
    usual, conditional, condition = CELL.findall(lookup.cell(GENERIC, form, failure_mode, person).text)[0]
    return GenericLevel(_level(usual), _level(conditional or usual), condition or None)


def _level(text: str) -> Level:
    return Level.QM if text == "n/a" else Level(text)


def chart_persons(person: str | None) -> tuple[str, ...]:
    """The chart's rows that a person can fall under; service staff are either (A.3.2)."""
    if person is None:
        return PERSONS
    return (person,) if person in PERSONS else ("operator", "bystander")
