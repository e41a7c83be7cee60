"""Draws the diagrams listed on standard input into a cache, on another core."""

import json
import sys
from pathlib import Path

from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine

if __name__ == "__main__":
    engine = Engine(sys.argv[1], Cache(Path(sys.argv[2])))
    for source, layout in json.load(sys.stdin):
        engine.drawing(source, layout)
