PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint instances

demo: $(VENV)/.product
	$(BIN)/lexsat count graceful:K4xP2
	$(BIN)/lexsat enumerate encodings/queens.py --limit 1
	$(BIN)/lexsat solve cnf_instances/ramsey-3-3-6.cnf || test $$? = 20

test: $(VENV)/.dev
	$(BIN)/pytest -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

instances: $(VENV)/.product
	$(BIN)/python cnf_instances/regenerate.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
