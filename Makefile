PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
export NO_MKDOCS_2_WARNING := 1

.PHONY: site serve test lint reference bench mutants windows

site: $(READY)
	$(BIN)/mkdocs build --strict

serve: $(READY)
	$(BIN)/mkdocs serve

test: $(READY)
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(READY)
	$(BIN)/python tools/reference.py

bench: $(READY)
	$(BIN)/python tools/bench.py --large

mutants: $(READY)
	$(BIN)/python tools/mutants.py

windows: $(READY)
	$(BIN)/python tools/windows.py

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
