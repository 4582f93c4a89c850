PYTHON ?= python3
BIN := .venv/bin
PACKAGES := hybrid formulations relaxations

.PHONY: demo test lint install

demo: install
	$(BIN)/hybrid solve examples/joinery.json

test: lint install
	HYBRID_CHECK_BOUNDS=1 $(BIN)/hybrid compile
	$(BIN)/pytest -q -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/installed
	$(BIN)/python -m compileall -q $(PACKAGES)
	$(BIN)/hybrid compile

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[dev]"
	touch $@
