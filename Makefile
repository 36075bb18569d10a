PYTHON ?= python3
BIN := .venv/bin

.PHONY: all install test quick lint docs refit simulations benchmark clean

all:
	$(PYTHON) run.py

install test quick:
	$(PYTHON) run.py $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/mypy --platform darwin
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# The reference pages are written from the declarations; a test fails when they are behind.
# The site is then in site/index.html. A broken link or anchor fails the build.
docs: install
	$(BIN)/python -m tools.reference_pages docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

# Needs the database: `tstub fetch srconed`.
refit: all
	$(BIN)/python -m tools.refit fitted-tstub parametric
	$(BIN)/python -m tools.refit fitted-joint srconed
	$(BIN)/python -m tools.joint_curves srconed
	$(BIN)/ruff format tstubmodels/families

# Needs CalculiX. After an interruption, run it again to continue.
simulations: install
	$(BIN)/python -m tools.resimulate salerno stevin delft parametric set-aside rows-of-four \
		alberta texas-single-row texas-double-row delft-joints joints

clean: install
	$(BIN)/tstub clean --all --results

# The peers pin many packages, so they get an environment of their own.
benchmark: install
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/python -m pip install --quiet metku==0.1.35 ezbolt==0.3.0 openturns==1.28
	$(BIN)/python -m benchmarks .venv/peers/bin/python
