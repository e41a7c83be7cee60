"""Lets `python -m mkdocs_safety_case` stand for the command `safety-case`."""

from mkdocs_safety_case.cli.main import main

main()
