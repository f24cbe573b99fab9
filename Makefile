PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint sanitize bench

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

# The C++ under AddressSanitizer and UBSan. Python is not instrumented, so the runtime is preloaded.
SANITIZED := $(CXX) -g -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: .venv/ready
	KGMATH_BACKEND=compiler CXX="$(SANITIZED)" ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	$(BIN)/pytest -q --capture=sys tests/engine

bench: .venv/ready
	-$(INSTALL) --quiet --editable ".[bench]"
	$(BIN)/python -m tests.benchmarks.engine
