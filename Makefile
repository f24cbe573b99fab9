PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint

.venv/ready: pyproject.toml constraints.txt
	@echo "Setting up .venv. The first time, cppyy compiles for about 3 minutes."
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[dev]"
	$(BIN)/kgmath yamada --engine native "V[0,0]" > /dev/null
	touch $@

demo: .venv/ready
	rm -rf runs/demo
	$(BIN)/kgmath discover lambda --out runs/demo

test: .venv/ready
	$(BIN)/pytest -q -n auto

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
