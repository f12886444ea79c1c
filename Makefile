PYTHON ?= python3
BIN := .venv/bin
# The tested versions. With `CONSTRAINTS=`, pip chooses.
CONSTRAINTS ?= constraints.txt
INSTALL := $(BIN)/python -m pip install $(if $(CONSTRAINTS),-c $(CONSTRAINTS))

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
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "DAR Risk needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.app: $(CONSTRAINTS) requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/.dev: $(CONSTRAINTS) requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -e ".[dev,cluster]"
	touch $@ .venv/.app
