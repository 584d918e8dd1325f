# `make run` and `make test` set up .venv first. EXTRAS=dev adds all optional packages and tools.
PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= test
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed-$(EXTRAS)

.PHONY: run test lint install reference docs

# `make run SCENARIO=germany-2045` writes to run-germany-2045. A second `make run` goes on with the
# first; `make run ARGS=--force` begins afresh.
SCENARIO ?= germany
OUT := $(if $(filter germany,$(SCENARIO)),run,run-$(basename $(notdir $(SCENARIO))))
run: $(INSTALLED)
	$(BIN)/remod $(if $(if $(ARGS),,$(wildcard $(OUT)/checkpoint)),resume $(OUT),optimize $(SCENARIO) --out $(OUT) $(ARGS))

# Many tests start remod anew, and would each compile it where Python is told to write no bytecode.
test: $(INSTALLED)
	$(BIN)/python -m compileall -q remod
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

reference: $(INSTALLED)
	$(BIN)/python docs/make_reference.py
	$(BIN)/python docs/make_lookup_types.py
	$(BIN)/python -m validation.wording

docs: $(VENV)/.installed-$(if $(filter dev,$(EXTRAS)),dev,docs)
	$(BIN)/mkdocs build

install: $(INSTALLED)

$(VENV)/.installed-%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("remod needs Python 3.11 or later; name one, as in: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
