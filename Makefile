PYTHON ?= $(shell command -v python3.11 || command -v python3)
INSTALL := .venv/bin/python -m pip install --quiet --constraint constraints.txt
TOO_OLD := This needs Python 3.11 or later. Name one, as in: make PYTHON=python3.13
# The notebooks and the tests already run one to a core.
export OPENBLAS_NUM_THREADS := 1

# The conda environment of environment.yml has everything already. Any other one is left alone.
ifneq ($(and $(CONDA_PREFIX),$(shell "$(CONDA_PREFIX)/bin/python" scripts/conda_is_ours.py 2>/dev/null && echo yes)),)
BIN := "$(CONDA_PREFIX)/bin"
tools =
else
BIN := .venv/bin
tools = $(addprefix .venv/has-,$(1))
endif
NBVAL := $(BIN)/pytest -q -n auto --dist loadscope --nbval --nbval-current-env

.PHONY: figures test nbval accept lab book bench help
.NOTPARALLEL:

figures: $(call tools,core) ## (default) run every notebook into build/, rewrite figures/, print the scorecard's totals
	@$(BIN)/python scripts/build.py $(ONLY)

test: $(call tools,test book) ## run ruff, mypy, pytest and nbval; changes no tracked file
	$(BIN)/ruff check
	$(BIN)/ruff format --check --quiet
	$(BIN)/mypy
	$(NBVAL) tests notebooks

nbval: $(call tools,test) ## only rerun the notebooks, and compare them with their stored outputs
	$(NBVAL) notebooks

accept: $(call tools,core) ## like the default, but store the outputs in notebooks/ as nbval's baseline
	@$(BIN)/python scripts/build.py --accept $(ONLY)

lab: $(call tools,lab) ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab --notebook-dir=. --LabApp.default_url=/lab/tree/notebooks/start_here.ipynb

book: $(call tools,book) ## build the HTML book in build/book
	@$(BIN)/python scripts/book.py build/book $(ONLY)

bench: $(call tools,bench) ## measure speed and precision beside other solvers, into build/performance.md
	@$(BIN)/python benchmarks/run.py build/performance.md

help: ## list the targets; ONLY=lines/ch2 narrows the default, accept and the sliders of book to some notebooks
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile | expand -t 10

.venv/has-core: pyproject.toml constraints.txt
	@echo "Installing Cadência into .venv"
	@# Without Debian's python3-venv, a first try leaves a .venv that has Python but no pip.
	@$(BIN)/python -c "import pip" 2>/dev/null || { \
		$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("$(TOO_OLD)")' && \
		$(PYTHON) -m venv .venv; }
	@$(INSTALL) hatchling editables
	@$(INSTALL) --no-build-isolation --editable .
	@touch $@

.venv/has-%: .venv/has-core
	@echo "Installing the $* tools into .venv"
	@$(INSTALL) --no-build-isolation --editable ".[$*]"
	@touch $@
