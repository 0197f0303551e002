PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
PARALLEL := -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-simulations test-browser test-lowest lint bench

run: .venv/app.stamp
	$(BIN)/beast-explorer $(ARGS)

test: .venv/dev.stamp
	$(BIN)/pytest $(PARALLEL) -m "not simulation" --ignore tests/browser $(ARGS)

test-simulations: .venv/dev.stamp
	$(BIN)/pytest $(PARALLEL) -m simulation $(ARGS)

test-browser: .venv/dev.stamp
	$(BIN)/pytest $(PARALLEL) tests/browser $(ARGS)

test-lowest: $(LOWEST)/test.stamp
	$(LOWEST)/bin/pytest $(PARALLEL) -m "not simulation" beast_core tests/core $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/bench.stamp
	$(BIN)/python -m benchmarks.speed $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/app.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The oldest NumPy has wheels up to Python 3.12; choose one with PYTHON=.
$(LOWEST)/test.stamp: pyproject.toml requirements.txt
	$(PYTHON) -m venv --clear $(LOWEST)
	sed 's/>=/==/' requirements.txt > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/pins.txt \
		--editable ".[test]"
	touch $@

.venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
