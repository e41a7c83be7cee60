"""Compiles one volume, and gives its memory back by ending.

It is run as a script and imports nothing of ours, so that it starts at once.
"""

import json
import sys
from pathlib import Path
from typing import Any

import typst

_SOURCE_KEYS = ("input", "root", "font_paths", "ignore_system_fonts")
_NEARLY_EMPTY = 0.25
_DEEPER_MM = (0, 3, 6)
# Each layout keeps its memory, so a long document gets only one.
_MOST_SHEETS = 60


def _without_a_nearly_empty_end(source: dict[str, Any]) -> typst.Compiler:
    """Lets the text reach deeper on each sheet, until the last few lines need no sheet of their own."""
    compilers = []
    for deeper in _DEEPER_MM:
        compilers.append(typst.Compiler(**source, sys_inputs={"deeper": str(deeper)}))
        ends = json.loads(compilers[-1].query("<end-of-text>", field="value"))
        if not ends or ends[-1]["filled"] >= _NEARLY_EMPTY or not 1 < ends[-1]["sheet"] <= _MOST_SHEETS:
            return compilers[-1]
    return compilers[0]


def _compile(options: dict[str, Any]) -> None:
    source = {key: options.pop(key) for key in _SOURCE_KEYS}
    compiler = _without_a_nearly_empty_end(source) if options.pop("fit") else typst.Compiler(**source)
    compiler.compile(**options)


if __name__ == "__main__":
    try:
        _compile(json.loads(Path(sys.argv[1]).read_bytes()))
    # A query raises the plain kind.
    except (typst.TypstError, RuntimeError) as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(1)
