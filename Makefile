# Needs only Python 3.11 or later. Each target sets up the environment that it needs in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

PORT ?= 8000
DATA ?=
# Not taken from the environment, where some shells keep the machine's name.
HOST = 127.0.0.1
ARGS =
SUITES =
PARALLEL = --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: run test test-postgres test-wheel lint bench clean

run: $(VENV)/.site
	@exec $(BIN)/evenhand serve --host "$(HOST)" --port "$(PORT)" $(if $(DATA),--data "$(DATA)") $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest $(PARALLEL) $(ARGS)

test-postgres: $(VENV)/.dev
	$(BIN)/python -m tests.on_postgres $(PARALLEL) $(ARGS)

test-wheel: $(VENV)/.dev
	$(BIN)/python -m pytest tests/plain_install.py $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/djlint templates --lint --configuration .djlint.toml

# Here DATA is the folder of real valuations; see docs/benchmarks.md.
bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(SUITES) $(if $(DATA),--data "$(DATA)") $(ARGS)

clean:
	rm -rf $(VENV) dist .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Evenhand needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

INSTALL = $(BIN)/pip install --quiet --disable-pip-version-check --editable

$(VENV)/.site: pyproject.toml requirements.txt | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(INSTALL) ".[dev]"
	@touch $@ $(VENV)/.site

$(VENV)/.bench: pyproject.toml requirements.txt | $(BIN)/pip
	$(INSTALL) ".[dev,bench]"
	$(BIN)/pip install --quiet --no-deps fairpyx==0.1  # it pins numpy 1, and runs on numpy 2
	@touch $@ $(VENV)/.dev $(VENV)/.site
