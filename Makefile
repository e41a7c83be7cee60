PYTHON ?= python3
BIN := .venv/bin
PRODUCT := .venv/.product
READY := .venv/.installed
export NO_MKDOCS_2_WARNING := 1

.PHONY: site serve test test-all lint reference bench mutants windows

site: $(PRODUCT)
	$(BIN)/mkdocs build --strict

serve: $(PRODUCT)
	$(BIN)/mkdocs serve

test: $(READY)
	$(BIN)/pytest -n auto -m "not sweep"

# The tests, and then the long sweeps.
test-all: test
	$(BIN)/pytest -n auto -m sweep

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

$(PRODUCT): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(READY): $(PRODUCT)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
