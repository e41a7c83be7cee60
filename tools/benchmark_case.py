"""Writes the same safety case in two ways: benchmark_case.py FUNCTIONS DIR

Each function has a hazard, four parts and a table.
  product/  for the plugin, which adds diagrams
  floor/    plain Material pages, with no plugin and no diagram, outside the navigation
"""

import sys
from pathlib import Path

count, root = int(sys.argv[1]), Path(sys.argv[2])
PROSE = " ".join(["The function stops the machine when the operator demands it."] * 6)
THEME = "site_name: Benchmark\ntheme: {name: material, font: false}\n"


def write(name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text)


write("product/mkdocs.yml", THEME + "plugins: [search, safety-case]\n")
write("product/docs/index.md", "# Case\n")
write("product/safety_cases/m/machine.md", "---\nid: m\ntitle: Machine\nrisk_method: iso-15998-2\n---\n")
write("floor/mkdocs.yml", THEME + "nav: [index.md]\nnot_in_nav: /f/*\n")
write("floor/docs/index.md", "# Case\n")

for i in range(count):
    parts = [f"Part {i}.{k}" for k in range(4)]
    rows = [
        f"      - {{name: {p}, role: {('input', 'output')[k % 2]}, mttfd: {150 + i}, dc: 90}}\n"
        for k, p in enumerate(parts)
    ]
    write(
        f"product/safety_cases/m/functions/f{i}.md",
        f"---\nid: SF-{i}\ntitle: Function {i}\n"
        f"hazards:\n  - id: HZ-{i}\n    title: Hazard {i}\n    scenarios:\n"
        "      - {person: bystander, severity: S2, frequency: F1, avoidance: P2, rationale: Crushing}\n"
        f"subsystems:\n  - id: SS-{i}\n    category: 3\n"
        f"    channel:\n{rows[0]}{rows[1]}    second_channel:\n{rows[2]}{rows[3]}"
        "    ccf: {separation: Routed apart, overload: Fused, emc: Tested, environment: Tested}\n"
        f"---\n\n{PROSE}\n",
    )
    write(
        f"floor/docs/f/f{i}.md",
        f"# Function {i}\n\n## Hazard\n\nS2 F1 P2\n\n## Function\n\n{PROSE}\n\n## "
        "Parts\n\n| Part | MTTFd | DC |\n|---|---|---|\n" + "".join(f"| {p} | 150 | 90 |\n" for p in parts),
    )
