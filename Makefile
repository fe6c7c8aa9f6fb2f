PYTHON ?= python3
PORT ?= 8000
CONDA ?= micromamba
JOBS ?= 2
BIOME := npx --yes @biomejs/biome@2.6.12
# `make test SLOW=1` adds the tests that are marked slow.
MARKS := $(if $(SLOW),,-m "not slow")
BIN := .venv/bin
# The book's packages exist for these Pythons. The pins have no wheels for the last, so it takes the newest packages.
PYTHONS := 3.11 3.12 3.13 3.14 3.15
VERSION_OF = $$($(1) -c 'import sys; print("%d.%d" % sys.version_info[:2])')
PINS = $$([ $(call VERSION_OF,$(BIN)/python) = $(lastword $(PYTHONS)) ] || echo --constraint constraints.txt)
INSTALL = $(BIN)/python -m pip install --quiet $(PINS) --editable

# The library's quick tests. The last two paths are left out because they need the book extra.
QUICK := -q -n $(JOBS) -m "not slow" ssdlib tests --ignore tests/book --ignore tests/course \
	--ignore tests/release --ignore tests/fielddata/test_template.py --ignore ssdlib/publishing
OLDEST_PYTHON := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
PYODIDE_VERSION := $(shell sed -n 's/^PYODIDE_VERSION = "\(.*\)"/\1/p' ssdbook/publishing/browser/runtime.py)
PYODIDE_ARCHIVE ?= https://github.com/pyodide/pyodide/releases/download/$(PYODIDE_VERSION)/pyodide-$(PYODIDE_VERSION).tar.bz2
PYODIDE := _build/pyodide-$(PYODIDE_VERSION)
EXPLAIN = { echo "Failed at the $* versions, on $$(.venvs/$*/bin/python -V). If make quick passes, $(ADVICE)."; exit 1; }

# The arrays are small, so threads within a process would only fight the other tests for the cores.
test-%: export OMP_NUM_THREADS = 1
test-%: export OPENBLAS_NUM_THREADS = 1

.PHONY: serve book site quick test lint lint-web format-web lint-workflows test-quick test-library test-notebooks test-site test-release \
	test-oldest test-newest refresh-printed pdf lab bench clean

serve: book
	@echo "The book is at http://localhost:$(PORT)/ (Ctrl-C stops it)"
	@$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

book: .venv/book.stamp
	$(BIN)/jupyter-book build . --warningiserror --keep-going --nitpick

# The site with its own Python, from Pyodide's official archive.
site: $(PYODIDE)/pyodide-lock.json
	SSDLIB_PYODIDE="$(PYODIDE)" $(MAKE) book

$(PYODIDE)/pyodide-lock.json:
	rm -rf $(PYODIDE).part && mkdir -p $(PYODIDE).part
	curl --fail --location --silent --show-error --output $(PYODIDE).part/archive "$(PYODIDE_ARCHIVE)"
	tar -xf $(PYODIDE).part/archive -C $(PYODIDE).part
	mv $(PYODIDE).part/pyodide $(PYODIDE) && rm -r $(PYODIDE).part

quick: lint test-quick

test: lint test-library test-notebooks test-site

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# These need Node, which nothing that builds the book does.
lint-web:
	$(BIOME) ci --error-on-warnings --colors off

format-web:
	$(BIOME) check --write

lint-workflows:
	[ -x .venvs/actionlint/bin/actionlint ] || \
		$(CONDA) create --quiet --yes --prefix "$(CURDIR)/.venvs/actionlint" --override-channels --channel conda-forge actionlint
	.venvs/actionlint/bin/actionlint .github/workflows/*.yml

test-quick: .venv/dev.stamp
	$(BIN)/pytest $(QUICK)

test-library: .venv/dev.stamp
	$(BIN)/pytest -q -n $(JOBS) $(MARKS) --ignore tests/book --ignore tests/release

test-notebooks: .venv/dev.stamp
	$(BIN)/python tests/book/printed.py check

test-site: .venv/dev.stamp book
	$(BIN)/pytest -q -n $(JOBS) $(MARKS) --dist loadgroup tests/book

# After `make site`, the site keeps its own Python, so that the tests which run it do not skip.
ifneq ($(wildcard $(PYODIDE)/pyodide-lock.json),)
test-release: export SSDLIB_PYODIDE ?= $(CURDIR)/$(PYODIDE)
endif
test-release: .venv/dev.stamp book
	$(BIN)/pytest -q -n $(JOBS) --dist loadgroup tests/release

test-oldest: INTERPRETER = python=$(OLDEST_PYTHON)
test-oldest: RESOLUTION = lowest-direct
test-oldest: ADVICE = a minimum in pyproject.toml is too low. Raise it, or mend the code
test-newest: INTERPRETER = python
test-newest: RESOLUTION = highest
test-newest: ADVICE = a new release of Python or of a package is the likely cause. See docs/commands.md

# Made afresh each time, so that the newest is today's. A missing wheel fails at once, uncompiled.
test-oldest test-newest: test-%:
	@command -v $(CONDA) >/dev/null || { echo "This needs $(CONDA): see docs/commands.md"; exit 1; }
	rm -rf .venvs/$*
	$(CONDA) create --quiet --yes --prefix "$(CURDIR)/.venvs/$*" --override-channels --channel conda-forge $(INTERPRETER) uv
	@echo "Installing the $* versions"
	@.venvs/$*/bin/uv pip install --python .venvs/$*/bin/python --resolution $(RESOLUTION) \
		--only-binary :all: --no-binary ssdlib --requirements pyproject.toml --extra test --editable . || $(EXPLAIN)
	@.venvs/$*/bin/python -m pytest $(QUICK) || $(EXPLAIN)

pdf: .venv/book.stamp
	@command -v xelatex latexmk >/dev/null || { echo "The PDF needs xelatex and latexmk: see docs/commands.md"; exit 1; }
	$(BIN)/jupyter-book build . --builder latex --warningiserror --keep-going
	cd _build/latex && latexmk -xelatex -halt-on-error -quiet from-stages-to-sizes.tex
	@echo "The book is _build/latex/from-stages-to-sizes.pdf"

refresh-printed: .venv/dev.stamp
	$(BIN)/python tests/book/printed.py refresh

lab: .venv/book.stamp
	$(BIN)/jupytext-config --settings-file .venv/etc/jupyter/labconfig/default_setting_overrides.json set-default-viewer myst markdown
	$(BIN)/jupyter lab book

bench: .venv/dev.stamp
	$(INSTALL) ".[bench]"
	@set -e; for script in benchmarks/bench_*.py; do $(BIN)/python $$script; done

clean:
	rm -rf _build

$(BIN)/python:
	@version=$(call VERSION_OF,$(PYTHON)); echo " $(PYTHONS) " | grep -qF " $$version " || { \
		echo "This needs one of Python $(PYTHONS), but $(PYTHON) is $$version. Try: make PYTHON=python3.13"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/book.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[book]"
	@touch $@

.venv/dev.stamp: .venv/book.stamp
	$(INSTALL) ".[book,dev]"
	@touch $@
