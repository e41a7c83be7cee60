"""Builds small cases on disk. Records are complete by default, so a test adds only its own fault."""

import shutil
import subprocess
from pathlib import Path

import yaml

from mkdocs_safety_case import assess, load_case

REPOSITORY = Path(__file__).parents[1]
CCF_65 = {"separation": "Apart", "overload": "Fused", "emc": "Tested", "environment": "Qualified"}
# These are open on any function that has no verification.
UNVERIFIED = {"not-verified", "checklist-open", "validation-open"}
HOSTILE = (
    "<script>alert(1)</script> </title> {{ 7*7 }} {% x %} a|b \"q\" 'r' \\N \\ &amp; "
    "*s* [x](y) [bold]#h(1em) $z$"
)
YES_65 = {measure: f"yes, {reason}" for measure, reason in CCF_65.items()}


def without_none(values):
    return {key: value for key, value in values.items() if value is not None}


def part(name="Part", **keys):
    lifetimes = {
        "mttfd",
        "mttf",
        "mtbf",
        "lambda_d",
        "b10d",
        "b10",
        "typical",
        "fault_exclusion",
        "component",
    }
    lifetime = {} if keys.keys() & lifetimes else {"mttfd": 100}
    reason = {"dc_justification": "Monitored"} if keys.get("dc") else {}
    return without_none({"name": name, "source": "Data sheet", **lifetime, **reason, **keys})


def design(category, mttfd=100, dc=99, id="SS", **keys):
    """A subsystem that meets every other condition of its category."""
    category = str(category)
    data = {"mttfd": mttfd, "dc": dc, "well_tried": "Proven", "technology": "hydraulic"}
    subsystem = {"id": id, "category": category, "channel": [part(f"{id} first", **data)]}
    if category in ("3", "4"):
        subsystem |= {"second_channel": [part(f"{id} second", **data)], "ccf": CCF_65}
    if category in ("2", "2M"):
        subsystem |= {"test_channel": [part(f"{id} tester")], "test_rate": "continuous", "ccf": CCF_65}
    return without_none(subsystem | keys)


def use(tag, **keys):
    """A part that takes its data from `fitted`."""
    return without_none({"tag": tag, **keys})


def single(*parts, id="SS", **keys):
    return design("B", id=id, channel=list(parts), **keys)


def bought(level, id="SS", **declared):
    data = {"pl": level, "source": "Certificate", "environment": "Report"} | declared
    return {"id": id, "declared": without_none(data)}


def parallel(*branches, id="PAR", **keys):
    return without_none({"id": id, "parallel": list(branches), "independence": "Apart", "ccf": CCF_65} | keys)


def mechanical(id="MECH", **keys):
    tasks = [{"task": "Inspect it", "interval": "Daily"}]
    data = {"fault_exclusion": "Solid steel", "technology": "mechanical", "safety_factor": 4, "tasks": tasks}
    return without_none({"id": id, **data, **keys})


def stated(level, **keys):
    return {"mplr": level, "source": "Assessment", **keys}


def graph(severity, frequency, avoidance, **keys):
    values = {"severity": severity, "frequency": frequency, "avoidance": avoidance}
    return without_none({"method": "iso-15998-2", **values, "rationale": "Reasoned", **keys})


def hazard(*scenarios, id="HZ", **keys):
    return {"id": id, "scenarios": list(scenarios), **keys}


class Outcome:
    """An assessment, seen from its first machine and the function SF."""

    def __init__(self, case):
        self.assessment = assess(case)
        self.findings = self.assessment.findings
        self.codes = {finding.code for finding in self.findings} - UNVERIFIED
        self.errors = {finding.code for finding in self.findings if finding.is_error}
        for finding in self.findings:
            assert finding.location.file, finding
            assert finding.message.endswith((".", "?")), finding
            assert "None" not in finding.message, finding
        for machine in self.assessment.machines:
            for function in machine.functions.values():
                holders = (function.requirement, function.chain, *function.subsystems)
                for step in (step for holder in holders for step in holder.steps):
                    texts = map(str, (step.label, step.working, step.result, step.clause))
                    assert all(text and "None" not in text for text in texts), step

    @property
    def machine(self):
        return self.assessment.machines[0]

    @property
    def function(self):
        return self.machine.functions["SF"]

    @property
    def level(self):
        return self.function.mpla

    @property
    def subsystem(self):
        return self.function.subsystems[0]

    @property
    def part(self):
        return self.subsystem.parts[0]

    def finding(self, code):
        (found,) = (finding for finding in self.findings if finding.code == code)
        return found

    def key_at(self, code):
        """The key on the line that a finding points at."""
        return self.assessment.case.source_line(self.finding(code).location).strip(" -").partition(":")[0]


def steps_of(holder):
    return [(str(step.label), str(step.working), str(step.result)) for step in holder.steps]


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.cases = folder / "safety_cases"
        self.machine()

    def write(self, name, content):
        """`name` is relative to the machine's folder."""
        path = (self.cases / "m" / name).resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def record(self, name, body="", **keys):
        front = yaml.dump(without_none(keys), Dumper=yaml.CSafeDumper, sort_keys=False, allow_unicode=True)
        return self.write(name, f"---\n{front}---\n{body}")

    def machine(self, **keys):
        return self.record("machine.md", **{"id": "m", "rule_set": 1, **keys})

    def function(self, *subsystems, id="SF", mplr="a", folder="functions", **keys):
        hazards = [hazard(stated(mplr), id=f"HZ-{id}")]
        described = {"safe_state": "Stopped", "operator": "It stops."}
        data = {"id": id, **described, "hazards": hazards, "subsystems": list(subsystems), **keys}
        return self.record(f"{folder}/{id}.md", **data)

    def assess(self):
        return Outcome(load_case(self.cases))

    def one(self, *subsystems, **keys):
        self.function(*subsystems, **keys)
        return self.assess()

    def one_part(self, **keys):
        return self.one(design("B", channel=[part(**keys)]), mplr="QM")

    def required(self, *scenarios, **keys):
        return self.one(bought("e"), hazards=[hazard(*scenarios, **keys)])

    def copy_sample(self):
        shutil.rmtree(self.cases)
        shutil.copytree(REPOSITORY / "safety_cases", self.cases)
        return self

    def edit(self, name, old, new):
        """`name` is relative to the cases folder."""
        path = self.cases / name
        text = path.read_bytes().decode()
        assert old in text
        path.write_bytes(text.replace(old, new, 1).encode())

    def configure(self, settings="", options="", theme="{name: material, font: false}"):
        (self.folder / "docs").mkdir(exist_ok=True)
        (self.folder / "docs/index.md").write_text("# Home\n")
        plugins = f"plugins:\n  - search\n  - safety-case: {{{options}}}\n"
        (self.folder / "mkdocs.yml").write_text(f"site_name: Test\ntheme: {theme}\n{plugins}{settings}\n")
        return self

    def build(self, strict=True):
        from mkdocs.commands.build import build
        from mkdocs.config import load_config

        if not (self.folder / "mkdocs.yml").exists():
            self.configure()
        build(load_config(str(self.folder / "mkdocs.yml"), strict=strict))
        return self.folder / "site"

    def git(self, *arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        command = ["git", *identity, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, check=True, capture_output=True, text=True
        ).stdout.strip()

    def commit(self, message="Change"):
        self.git("init", "-q", "-b", "main")
        self.git("add", "-A")
        self.git("commit", "-q", "-m", message)
        return self.git("rev-parse", "HEAD")
