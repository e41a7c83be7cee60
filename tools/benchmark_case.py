"""Write the same safety case four ways: benchmark_case.py FUNCTIONS DIR

Each function has a hazard, four parts, a table and (where the tool can draw) a diagram.
  product/       mkdocs build
  floor/         mkdocs build: plain Material pages, no plugin, no diagram, outside the navigation
  sphinx-needs/  sphinx-build -j2 -b html . _build   (needs Graphviz)
  strictdoc/     strictdoc export .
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
write(
    "sphinx-needs/conf.py",
    "extensions = ['sphinx_needs', 'sphinx.ext.graphviz']\nneeds_flow_engine = 'graphviz'\n"
    "graphviz_output_format = 'svg'\nneeds_id_regex = '.*'\n",
)
write("sphinx-needs/index.rst", "Case\n====\n\n.. toctree::\n   :glob:\n\n   f/*\n")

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
    tag = f"   :tags: t{i}\n"
    write(
        f"sphinx-needs/f/f{i}.rst",
        f"Function {i}\n==================\n\n.. req:: Hazard {i}\n   :id: HZ_{i}\n{tag}\n   S2 F1 P2\n\n"
        f".. spec:: Function {i}\n   :id: SF_{i}\n   :links: HZ_{i}\n{tag}\n   {PROSE}\n\n"
        + "".join(
            f".. impl:: {p}\n   :id: P_{i}_{k}\n   :links: SF_{i}\n{tag}\n   MTTFd 150 years, DC 90 %\n\n"
            for k, p in enumerate(parts)
        )
        + f".. needtable::\n{tag}   :style: table\n\n.. needflow::\n{tag}",
    )
    parent = "RELATIONS:\n- TYPE: Parent\n  VALUE: "
    write(
        f"strictdoc/f{i}.sdoc",
        f"[DOCUMENT]\nTITLE: Function {i}\n\n[REQUIREMENT]\nUID: "
        f"HZ-{i}\nTITLE: Hazard {i}\nSTATEMENT: S2 F1 P2\n\n"
        f"[REQUIREMENT]\nUID: SF-{i}\nTITLE: Function {i}\nSTATEMENT: {PROSE}\n{parent}HZ-{i}\n"
        + "".join(
            f"\n[REQUIREMENT]\nUID: P-{i}-{k}\nTITLE: {p}\nSTATEMENT: "
            f"MTTFd 150 years, DC 90 %\n{parent}SF-{i}\n"
            for k, p in enumerate(parts)
        ),
    )
