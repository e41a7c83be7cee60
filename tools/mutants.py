"""Mutation testing of the formulas and the assessment: `make mutants`.

mutmut needs the package at the top of a folder, so it runs on a copy in build/mutation/.
With `--sample N` it tries only that many mutants, drawn at random with a fixed seed.
"""

import json
import os
import random
import shutil
import sys
from collections import Counter
from pathlib import Path

REPOSITORY = Path(__file__).parents[1]
STAGE = REPOSITORY / "build" / "mutation"
PACKAGE = "mkdocs_safety_case"
TARGET = 0.95
# A test failed, or the mutant ran until mutmut stopped it.
KILLED = (1, 24, -24, 36)
SETTINGS = f"""
[tool.mutmut]
source_paths = ["{PACKAGE}"]
only_mutate = [
  "{PACKAGE}/standards/*", "{PACKAGE}/assessment/*",
  "{PACKAGE}/model/levels.py", "{PACKAGE}/model/layers.py"
]
disable_mutation_types = ["string.lower", "string.upper"]
use_git_change_detection = false
pytest_add_cli_args_test_selection = [
  "tests/assessment", "tests/standards", "tests/reading/models", "tests/cli/test_trials.py",
  "--ignore-glob=*_properties.py"
]
pytest_add_cli_args = ["-p", "no:cacheprovider", "--tb=no", "--assert=plain"]

[tool.pytest.ini_options]
pythonpath = ["tests"]
markers = ["sweep"]
"""


def stage() -> None:
    shutil.rmtree(STAGE / "mutants", ignore_errors=True)
    skip = shutil.ignore_patterns("__pycache__")
    for source, name in ((REPOSITORY / "plugins" / PACKAGE, PACKAGE), (REPOSITORY / "tests", "tests")):
        shutil.rmtree(STAGE / name, ignore_errors=True)
        shutil.copytree(source, STAGE / name, ignore=skip)
    # As in a wheel. Some tests of a rule also look at its page.
    shutil.copytree(REPOSITORY / "templates", STAGE / PACKAGE / "templates")
    (STAGE / "pyproject.toml").write_text(SETTINGS)
    os.chdir(STAGE)
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "mutation_order"}


def leave_wording_alone() -> None:
    """Text with a space in it is a message. Keys, choices and table names have none, and are mutated."""
    from mutmut.mutation import mutators

    def unless_wording(node):
        return () if " " in getattr(node, "value", "") else mutators.operator_string_wrap(node)

    mutators.mutation_operators[:] = [
        (kind, name, unless_wording if name == "string.wrap" else operator)
        for kind, name, operator in mutators.mutation_operators
    ]


def try_only(count: int) -> set[str]:
    """The set gets their names once mutmut has made them."""
    from mutmut import __main__ as mutmut

    collect, names = mutmut.collect_source_file_mutation_data, set()

    def sampled(**options):
        mutants, by_path = collect(**options)
        mutants = random.Random(0).sample(sorted(mutants, key=lambda each: each[1]), count)
        names.update(name for _, name, _ in mutants)
        return mutants, by_path

    mutmut.collect_source_file_mutation_data = sampled
    return names


def report(sample: set[str]) -> bool:
    statuses = {}
    for file in Path("mutants").rglob("*.meta"):
        statuses |= json.loads(file.read_text())["exit_code_by_key"]
    print(f"There are {len(statuses)} mutants.")
    statuses = {name: status for name, status in statuses.items() if not sample or name in sample}
    alive = sorted(name for name, status in statuses.items() if status not in KILLED)
    Path("survivors.txt").write_text("".join(f"{name}\n" for name in alive))
    for module, count in Counter(".".join(name.split(".")[1:-1]) for name in alive).most_common():
        print(f"{count:4} alive in {module}")
    killed = len(statuses) - len(alive)
    print(f"{killed} of {len(statuses)} killed ({killed / len(statuses):.1%}).")
    print(f"The others are in {STAGE / 'survivors.txt'}; 'mutmut show NAME' in that folder prints one.")
    return killed >= TARGET * len(statuses)


if __name__ == "__main__":
    stage()
    leave_wording_alone()
    from mutmut.__main__ import cli

    is_sample = sys.argv[1:2] == ["--sample"]
    sample = try_only(int(sys.argv[2])) if is_sample else set()
    cli(["run", *([] if is_sample else sys.argv[1:])], standalone_mode=False)
    sys.exit(not report(sample))
