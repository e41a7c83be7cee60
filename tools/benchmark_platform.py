"""Write a platform to time `check` on: benchmark_platform.py MACHINES DIR

The base has 50 reviewed functions of four fitted parts, each with a tied test. Each other machine is a model
with another valve and one function less; every third has another duty too.
"""

import subprocess
import sys
from pathlib import Path

count, root = int(sys.argv[1]), Path(sys.argv[2])
FUNCTIONS = range(50)
CCF = ", ".join(f"{key}: yes - shown" for key in ("separation", "overload", "emc", "environment"))


def write(name, keys):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(f"---\n{keys}\n---\n")


fitted = "".join(
    f"\n  - {{tag: Y{n}, component: CP-1, cycle_time: 10 min}}" for n in range(4 * len(FUNCTIONS))
)
duty = "days_per_year: 220\nhours_per_day: 8"
write("m0/machine.md", f"id: m0\nrule_set: 2\nrisk_method: iso-15998-2\n{duty}\nfitted:{fitted}")
for n in (1, 2):
    write(f"library/components/c{n}.md", f"id: CP-{n}\nb10d: {n}e7\nsource: Data sheet")
for i in FUNCTIONS:
    parts = [f"{{tag: Y{4 * i + k}, dc: 90, dc_justification: Monitored}}" for k in range(4)]
    write(
        f"m0/functions/f{i}.md",
        f"id: SF-{i}\nsafe_state: Stopped\noperator: It stops.\nhazards:\n  - id: HZ-{i}\n    scenarios:\n"
        "      - {person: bystander, severity: S2, frequency: F1, avoidance: P2, rationale: Crushing}\n"
        f"subsystems:\n  - id: SS-{i}\n    category: 3\n    ccf: {{{CCF}}}\n"
        f"    channel: [{parts[0]}, {parts[1]}]\n    second_channel: [{parts[2]}, {parts[3]}]",
    )
    write(f"m0/evidence/report-{i}.txt", f"Report {i}")
    write(
        f"m0/verifications/v{i}.md", f"id: VR-{i}\nverifies: SF-{i}\nresult: passed\nevidence: report-{i}.txt"
    )
for command, prefix in (("tested", "VR"), ("review", "SF")):
    names = [f"{prefix}-{i}" for i in FUNCTIONS]
    call = [sys.executable, "-m", "mkdocs_safety_case", command, *names, "--by", "Benchmark", "--path", root]
    subprocess.run(call, check=True, stdout=subprocess.DEVNULL)
for n in range(1, count):
    hours = "" if n % 3 else f"\nhours_per_day: {8 + n // 3}"
    write(
        f"m{n}/machine.md",
        f"id: m{n}\nbased_on: m0\nwithout: SF-{n + 1}\nfitted: {{tag: Y{4 * n}, component: CP-2}}{hours}",
    )
