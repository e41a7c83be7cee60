"""A pytest plugin for `make mutants`: the tests most likely to kill a mutant run first."""

import os
from collections import Counter
from pathlib import Path

import pytest

KILLS = Path(__file__).parents[1] / "build" / "mutation" / "kills.txt"
WANTED = pytest.StashKey[set[str]]()


def mutated_function() -> str:
    return os.environ.get("MUTANT_UNDER_TEST", "").rpartition("__mutmut_")[0]


def pytest_configure(config):
    # Collecting whole files is much quicker than collecting hundreds of tests by name.
    if mutated_function():
        config.stash[WANTED] = set(config.args)
        config.args[:] = sorted({name.partition("::")[0] for name in config.args})


def pytest_collection_modifyitems(config, items):
    function = mutated_function()
    if not function:
        return
    module = function.rpartition(".")[0] + "."
    kills = [line.split("\t") for line in KILLS.read_text().splitlines()] if KILLS.exists() else []
    here = Counter(test for killed, test in kills if killed == function)
    nearby = Counter(test for killed, test in kills if killed.startswith(module))
    siblings = Counter(test.partition("[")[0] for test in nearby)
    seen, ranks = Counter(), {}
    for item in items:
        name = item.nodeid.partition("[")[0]
        seen[name] += 1
        # After the known killers, one case of every test comes before the second case of any.
        ranks[item] = (-here[item.nodeid], -nearby[item.nodeid], -siblings[name], seen[name])
    items[:] = sorted((item for item in items if item.nodeid in config.stash[WANTED]), key=ranks.get)


def pytest_runtest_logreport(report):
    if report.failed and mutated_function():
        with KILLS.open("a") as kills:
            kills.write(f"{mutated_function()}\t{report.nodeid}\n")
