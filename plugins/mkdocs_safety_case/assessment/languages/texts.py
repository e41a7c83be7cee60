"""The user's texts that a manual prints."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.parts.manual import NO_INTERVAL, ListedPart, Manual
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.languages.catalogs import in_one_line


def has_a_name(part: ListedPart) -> bool:
    """Else its tag or its component's id stands for one."""
    return part.name not in (part.tag, part.component and part.component.id)


def texts_of(machine: MachineResult, manual: Manual) -> dict[str, str]:
    """Each with a hint for the translator."""
    texts: dict[str, str] = {}
    for text, hint in _texts(machine, manual):
        if any(letter.isalpha() for letter in text):
            texts.setdefault(in_one_line(text), hint)
    return texts


def _texts(machine: MachineResult, manual: Manual) -> Iterator[tuple[str, str]]:
    yield machine.machine.title, "The machine's name"
    yield machine.machine.notice, "A line at the top of every page"
    for name, result in machine.functions.items():
        function = result.function
        yield function.title, f"The name of the safety function {name}"
        yield function.operator.text if function.operator else "", f"What the operator is told of {name}"
        for each in function.instructions:
            yield each.warning, f"A warning, of {name}"
            yield each.text, f"A paragraph, of {name}"
            yield from ((step, f"A numbered step, of {name}") for step in each.steps)
            yield each.caption, f"The words under a picture, of {name}"
    for part in manual.parts:
        yield part.name if has_a_name(part) else "", "The name of a part"
        yield part.location, "Where a part is on the machine"
    for task in (task for task in manual.tasks if task.years is None):
        yield task.task, "A task of maintenance or inspection"
        yield task.interval if task.interval != NO_INTERVAL else "", "How often a task is done"
