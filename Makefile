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
LOCK = constraints.txt
LOWEST = $(VENV)/lowest
PARALLEL = --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-postgres test-wheel test-lowest lint messages lock bench clean

run: $(VENV)/.site
	@exec $(BIN)/evenhand serve --host "$(HOST)" --port "$(PORT)" $(if $(DATA),--data "$(DATA)") $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest $(PARALLEL) $(ARGS)

test-postgres: $(VENV)/.dev
	$(BIN)/python -m tests.on_postgres $(PARALLEL) $(ARGS)

test-wheel: $(VENV)/.dev
	PIP_CONSTRAINT="$(abspath $(LOCK))" $(BIN)/python -m pytest tests/plain_install.py $(ARGS)

# The oldest release of everything in requirements.txt, under the tests that lean on those libraries.
TESTS = tests/plain_install.py tests/test_dependencies.py tests/cli tests/goods/inventory tests/goods/record \
	tests/hosting tests/seats/choices tests/seats/courses/test_student.py tests/solver tests/tables \
	tests/web/test_downloads.py tests/browser/test_sign_in.py
test-lowest: $(BIN)/uv
	rm -rf $(LOWEST)
	$(BIN)/uv venv --quiet --python $(BIN)/python $(LOWEST)
	$(COMPILE) requirements.txt --python $(LOWEST) --resolution lowest-direct --output-file $(LOWEST)/$(LOCK)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/$(LOCK) --editable ".[dev,fonts]"
	PIP_CONSTRAINT="$(abspath $(LOWEST)/$(LOCK))" $(LOWEST)/bin/python -m pytest $(TESTS) $(ARGS)

# Keeps the versions that still fit. ARGS=--upgrade takes the newest.
lock: $(BIN)/uv
	$(COMPILE) pyproject.toml --extra dev --extra fonts --universal --python-version 3.11 \
		--refresh-package evenhand --custom-compile-command "make lock" --output-file $(LOCK) $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/djlint templates --lint --configuration .djlint.toml

# Brings locale/ up to date with the source, and compiles it. Needs GNU gettext. ARGS="--locale it" adds a language.
messages: $(VENV)/.dev
	$(BIN)/python -m django makemessages $(or $(ARGS),--all) --no-obsolete --no-wrap --add-location file \
		--ignore tests --ignore benchmarks --ignore data
	for po in locale/*/LC_MESSAGES/django.po; do msgfmt --check-format --output-file "$${po%.po}.mo" "$$po" || exit; done

# Here DATA is the folder of real valuations; see docs/benchmarks.md.
bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(SUITES) $(if $(DATA),--data "$(DATA)") $(ARGS)

clean:
	rm -rf $(VENV) dist .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Evenhand needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

INSTALL = $(BIN)/pip install --quiet --disable-pip-version-check --constraint $(LOCK) --editable
COMPILE = $(BIN)/uv pip compile --quiet --no-annotate

$(BIN)/uv: | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check uv

$(VENV)/.site: pyproject.toml requirements.txt $(LOCK) | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.txt $(LOCK) | $(BIN)/pip
	$(INSTALL) ".[dev,fonts]"
	@touch $@ $(VENV)/.site

$(VENV)/.bench: pyproject.toml requirements.txt $(LOCK) | $(BIN)/pip
	$(INSTALL) ".[dev,fonts,bench]"
	$(BIN)/pip install --quiet --no-deps fairpyx==0.1  # it pins numpy 1, and runs on numpy 2
	@touch $@ $(VENV)/.dev $(VENV)/.site
