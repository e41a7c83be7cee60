"""Compiles one volume, and gives its memory back by ending.

It is run as a script and imports nothing of ours, so that it starts at once.
"""

import json
import sys
from pathlib import Path

import typst

if __name__ == "__main__":
    try:
        typst.compile(**json.loads(Path(sys.argv[1]).read_bytes()))
    except typst.TypstError as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(1)
