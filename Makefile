PYTHON ?= python3
BIN := .venv/bin
OLDEST := build/oldest
PACKAGES := hybrid formulations relaxations

.PHONY: demo test test-oldest lint lint-scripts install browser

demo: install
	$(BIN)/hybrid solve examples/machine-shop.json

test: lint browser
	$(BIN)/python -m compileall -q $(PACKAGES)
	HYBRID_CHECK_BOUNDS=1 $(BIN)/hybrid compile
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/installed lint-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The pages' scripts. package.json pins both tools, and they depend on nothing but their own binaries.
lint-scripts:
ifneq ($(shell command -v node >/dev/null && command -v npm),)
	@$(MAKE) --no-print-directory --silent node_modules/installed
	node_modules/.bin/biome check --error-on-warnings .
	node_modules/.bin/tsc
else
	@echo "Skipping the lint and type check of the pages' scripts: they need Node.js and npm." >&2
endif

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error
	touch $@

install: .venv/installed
	$(BIN)/python -m compileall -q $(PACKAGES)
	$(BIN)/hybrid compile

# The pages are tested in a real browser. Only root on a system with apt gets one installed.
browser:
	@if command -v chromium || command -v chromium-browser || command -v google-chrome; then :; \
	elif [ "$$(id -u)" != 0 ]; then \
		echo "Skipping the tests of pages in a browser: there is no Chromium, and only root may install it." >&2; \
	elif ! command -v apt-get; then \
		echo "Skipping the tests of pages in a browser: there is no Chromium, and no apt to install it with." >&2; \
	else \
		export DEBIAN_FRONTEND=noninteractive; \
		apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium || \
		echo "Skipping the tests of pages in a browser: apt could not install Chromium." >&2; \
	fi >/dev/null

# The tests again, with each dependency at the lower bound that pyproject.toml states. TESTS picks some of them.
test-oldest:
	$(PYTHON) -m venv --clear $(OLDEST)
	$(PYTHON) tests/support/lower_bounds.py > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(OLDEST)/constraints.txt \
		--editable ".[cluster]" hatchling hypothesis jsonschema playwright psutil pytest
	$(OLDEST)/bin/pytest -q $(TESTS)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[dev]"
	touch $@
