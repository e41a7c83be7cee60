"""A platform to test models on: the machine m, with two functions, a review of each and two tests."""

from cases import hazard, single, stated, use
from mkdocs_safety_case.model.verifications import CHECKLIST

# With 100,000 operations, MTTFd = B10d / (0.1 × nop): 20 years for GOOD (level b), 5 for WEAK (level a).
COMPONENTS = (
    "id,title,b10d,source\nGOOD,Valve,2e5,Sheet\nWEAK,Cheap valve,5e4,Sheet\nBETTER,Valve II,2.5e5,Sheet\n"
)
FITTED = [
    {"tag": "Y1", "component": "GOOD", "nop": 100000, "location": "Rear frame"},
    {"tag": "Y2", "component": "GOOD", "nop": 100000},
]


def platform(project, rule_set=2, **keys):
    project.machine(rule_set=rule_set, title="Base", fitted=FITTED, **keys)
    project.write("../library/components/c.csv", COMPONENTS)
    for number, name in enumerate(("SF", "OPTION"), 1):
        project.function(
            single(use(f"Y{number}"), id=f"SS-{name}"), id=name, mplr="b", title=f"Stop {number}"
        )
        verification(project, f"VR-{name}", name, "m")
    return project


def verification(project, name, target, machine, **keys):
    project.write(f"../{machine}/evidence/{name}.txt", f"{name} on {machine}")
    data = {
        "verifies": [f"{target}/*" if target in ("SF", "OPTION") else target],
        "result": "passed",
        "evidence": [f"{name}.txt"],
        "covers": list(CHECKLIST),
    }
    project.record(f"../{machine}/verifications/{name}.md", id=name, **data | keys)


def model(project, name="x", based_on="m", body="", **keys):
    project.record(f"../{name}/machine.md", body, id=name, based_on=based_on, **keys)


def valve(component, tag="Y1", **keys):
    return [{"tag": tag, "component": component, **keys}]


def own_hazard(project, machine, name, level, **keys):
    project.record(f"../{machine}/hazards/{name}.md", **hazard(stated(level), id=name, **keys))


def machines(project):
    return {machine.id: machine for machine in project.assess().assessment.machines}


def levels(machine):
    return {name: (result.mplr, result.mpla) for name, result in machine.functions.items()}


def codes(machine):
    return {finding.code for finding in machine.findings}
