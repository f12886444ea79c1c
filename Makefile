PYTHON ?= python3
BIN := .venv/bin
# The tested versions. With `CONSTRAINTS=`, pip chooses.
CONSTRAINTS ?= constraints.txt
INSTALL := $(BIN)/python -m pip install $(if $(CONSTRAINTS),-c $(CONSTRAINTS))

NO_INSTALL := The packages could not be installed. If pip names no network fault above, some have no build for this Python yet: delete .venv, and name another, as in make run PYTHON=python3.13

.PHONY: run test lint

run: .venv/.app
	$(BIN)/dar-risk app $(if $(PORT),--port $(PORT))

# The tests start many processes. Where bytecode is turned off, each would compile the packages again.
# Tests often wait for a browser or a server, so it takes three processes to fill two cores.
# OpenBLAS's own threads would only spin beside them.
test: .venv/.dev
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) tools/check_python.py
	$(PYTHON) -m venv .venv

.venv/.app: $(CONSTRAINTS) requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -e . || { echo "$(NO_INSTALL)" >&2; exit 1; }
	touch $@

.venv/.dev: $(CONSTRAINTS) requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -e ".[dev,cluster]" || { echo "$(NO_INSTALL)" >&2; exit 1; }
	touch $@ .venv/.app
