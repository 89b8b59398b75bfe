PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo desk quick test lint weights bench

demo: .venv/.installed
	$(BIN)/avviso adjust fixtures/demo/notice.txt --series fixtures/demo/series.csv --p-cum 3.00

desk: .venv/.installed-serve
	$(BIN)/python examples/desk/open.py

quick: .venv/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 -k 'not reference_scan' \
		$(addprefix tests/extract/test_,rules.py wording.py accounting.py weighing.py notices.py)

test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

weights: .venv/.installed-dev
	$(BIN)/python -m training.fit

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.clauses
	$(BIN)/python -m benchmarks.events
	$(BIN)/python -m benchmarks.scans

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; pass PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q avviso_parser
	touch $@

.venv/.installed-serve: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[serve]'
	touch $@ .venv/.installed

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q avviso_parser
	touch $@ .venv/.installed .venv/.installed-serve
