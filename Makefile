PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test test-browser test-containers picture chaos bench lint up down

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -qq --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

demo: install
	$(BIN)/backstop run filed-example

test: install
	$(BIN)/pytest -q -n 2

.venv/browser: .venv/installed
	$(BIN)/pip install -qq --disable-pip-version-check -c constraints.txt -e '.[browser]'
	touch $@

# These two need Chromium on the PATH, or named in CHROMIUM.
test-browser: .venv/browser
	$(BIN)/pytest -q tests/browser

picture: .venv/browser
	$(BIN)/python -m tests.browser.picture

test-containers: install
	$(BIN)/pytest -q tests/e2e --containers

chaos: install
	$(BIN)/python -m tests.chaos

bench: install
	$(BIN)/python -m benchmarks

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

up:
	deploy/up

# The volumes stay, so `make up` carries on from where the house stood.
down:
	deploy/compose --profile web down
