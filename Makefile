PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
SIMULATIONS := test_adaptive test_level test_reference designs/test_design_level \
	screening/test_screen_level simulation/test_study

.PHONY: run test test-lowest lint bench

run: .venv/app.stamp
	$(BIN)/beast-explorer $(ARGS)

test: .venv/dev.stamp
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

test-lowest: $(LOWEST)/test.stamp
	$(LOWEST)/bin/pytest -n auto --maxprocesses 4 --dist worksteal beast_core tests/core \
		$(SIMULATIONS:%=--ignore tests/core/%.py) $(ARGS)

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
