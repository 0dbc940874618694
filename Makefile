PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test test-containers chaos bench lint up down

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -qq --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

demo: install
	$(BIN)/backstop run filed-example

test: install
	$(BIN)/pytest -q -n 2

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
	deploy/compose down
