PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CODE := treeconv parsers eval
COMPILED := $(shell find $(CODE) -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: run test lint sanitize package-check clean

run: $(VENV)/built
	$(BIN)/treeconv experiment fixtures/english.mrg fixtures/english.conllu fixtures/german.export

test: $(VENV)/built $(VENV)/extra-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/built $(VENV)/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out %.h,$(COMPILED))
	$(BIN)/mypy --strict -p treeconv
	$(BIN)/mypy --strict benchmarks fixtures/*.py

# Fuzz a second build that has bounds checks and AddressSanitizer (GCC on Linux).
sanitize: $(VENV)/built $(VENV)/extra-test
	TREECONV_SANITIZE=1 $(BIN)/python setup.py -q build --build-base build/asan --build-lib build/asan/lib
	cd build/asan/lib && ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(abspath $(BIN))/python -m pytest -q -p no:cacheprovider -n auto -m sanitize $(CURDIR)/tests

# Install the wheel into a clean environment elsewhere, and run the main job there.
# The wheel reuses what is compiled; the sdist is only checked for all that compiling needs.
package-check: $(VENV)/built
	rm -rf build/dist
	$(BIN)/python -m build --sdist --wheel --no-isolation --outdir build/dist >build/dist.log
	test "$$(tar tf build/dist/*.tar.gz | grep -cE '^[^/]*/treeconv/.*\.(pyx|pxd|h)$$')" = $(words $(COMPILED))
	place=$$(mktemp -d) && trap 'rm -rf "$$place"' EXIT && cd "$$place" && $(PYTHON) -m venv env && \
		env/bin/pip install -q $(CURDIR)/build/dist/*.whl && \
		env/bin/treeconv experiment $(CURDIR)/fixtures/german.export --preset accurate && \
		env/bin/treeconv report $(CURDIR)/fixtures/english.mrg $(CURDIR)/fixtures/english.mrg -o page.html

clean:
	rm -rf build dist *.egg-info $(VENV)
	find $(CODE) -name '*.so' -delete

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q build 'Cython>=3.1' 'setuptools>=77'

# The first step compiles what has changed; the second then only registers the package.
$(VENV)/built: $(COMPILED) pyproject.toml setup.py | $(BIN)/pip
	$(BIN)/python setup.py -q build_ext --inplace
	TREECONV_PREBUILT=1 $(BIN)/pip install -q --no-build-isolation -e .
	touch $@

$(VENV)/extra-%: pyproject.toml | $(VENV)/built
	TREECONV_PREBUILT=1 $(BIN)/pip install -q --no-build-isolation -e '.[$*]'
	touch $@
