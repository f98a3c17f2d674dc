PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CODE := treeconv parsers eval
TORCH ?= torch==2.13.0
COMPILED := $(shell find $(CODE) -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
MODULES := $(subst /,.,$(basename $(shell find -L treeconv -name '*.pyx')))

.PHONY: run test test-slow test-arm test-clang neural docs lint sanitize wheel package-check clean

run: $(VENV)/built
	$(BIN)/treeconv experiment fixtures/english.mrg fixtures/english.conllu fixtures/german.export

# Many tests start a process, which would compile the modules anew under PYTHONDONTWRITEBYTECODE.
test: MARKS = not slow
test-slow: MARKS = slow
test test-slow: $(VENV)/built $(VENV)/extra-test
	$(BIN)/python -m compileall -q $(CODE)
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal -m '$(MARKS)'

# The kernels for NEON against the plain ones. It needs g++-aarch64-linux-gnu and qemu-user.
test-arm:
	mkdir -p build
	aarch64-linux-gnu-g++ -static -O2 -Wall -std=c++17 -I. tests/parsers/core/kernels.cpp -o build/kernels-arm
	qemu-aarch64 build/kernels-arm

# All tests on a second build, with the compiler and the C++ library of macOS.
test-clang: $(VENV)/built $(VENV)/extra-test
	CC=clang CXX="clang++ -stdlib=libc++" LDSHARED="clang++ -stdlib=libc++ -shared" \
		$(BIN)/python setup.py -q build --build-base build/clang --build-lib build/clang/lib
	cd build/clang/lib && CXX="clang++ -stdlib=libc++" PYTHONPATH=$$PWD \
		$(abspath $(BIN))/python -m pytest -q -p no:cacheprovider -n auto $(CURDIR)/tests

# The tests of the neural preset skip until this has installed its extra.
neural: $(VENV)/extra-neural

docs: $(VENV)/built
	$(BIN)/python docs/generate_reference.py

lint: $(VENV)/built $(VENV)/extra-lint $(VENV)/extra-neural
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out %.h,$(COMPILED))
	$(BIN)/mypy --strict -p treeconv
	$(BIN)/mypy --strict benchmarks docs/*.py fixtures/*.py
	@echo stubtest
	@$(BIN)/python -m mypy.stubtest --concise --mypy-config-file pyproject.toml \
		--ignore-missing-stub --ignore-disjoint-bases --allowlist tests/stubtest_allowlist.txt $(MODULES)

# Fuzz a second build that has bounds checks and AddressSanitizer (GCC on Linux).
sanitize: $(VENV)/built $(VENV)/extra-test
	TREECONV_SANITIZE=1 $(BIN)/python setup.py -q build --build-base build/asan --build-lib build/asan/lib
	cd build/asan/lib && ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(abspath $(BIN))/python -m pytest -q -p no:cacheprovider -n auto -m sanitize $(CURDIR)/tests

# A manylinux wheel in dist/, for this machine's glibc or a newer one. It reuses what is compiled.
wheel: $(VENV)/built $(VENV)/extra-wheel
	rm -rf build/dist dist/*.whl
	$(BIN)/python -m build --sdist --wheel --no-isolation --outdir build/dist >build/dist.log
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --strip -w dist build/dist/*.whl 2>>build/dist.log

# Install that wheel elsewhere with no compiler on the PATH, and run the main job there.
# The sdist is only checked for all that compiling needs.
package-check: wheel
	test "$$(tar tf build/dist/*.tar.gz | grep -cE '^[^/]*/treeconv/.*\.(pyx|pxd|h)$$')" = $(words $(COMPILED))
	place=$$(mktemp -d) && trap 'rm -rf "$$place"' EXIT && cd "$$place" && $(PYTHON) -m venv env && \
		(export PATH="$$place/env/bin" && pip install -q --only-binary :all: $(CURDIR)/dist/*manylinux*.whl && \
		treeconv experiment $(CURDIR)/fixtures/german.export --preset accurate && \
		treeconv report $(CURDIR)/fixtures/english.mrg $(CURDIR)/fixtures/english.mrg -o page.html)

clean:
	rm -rf build dist *.egg-info $(VENV)
	find $(CODE) -name '*.so' -delete

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q build 'Cython>=3.3' 'setuptools>=77'

# The first step compiles what has changed; the second then only registers the package.
$(VENV)/built: $(COMPILED) pyproject.toml setup.py | $(BIN)/pip
	$(BIN)/python setup.py -q build_ext --inplace
	TREECONV_PREBUILT=1 $(BIN)/pip install -q --no-build-isolation -e .
	touch $@

$(VENV)/extra-neural: pyproject.toml | $(VENV)/built
	TREECONV_PREBUILT=1 $(BIN)/pip install -q --no-build-isolation '$(TORCH)' -e '.[neural]'
	touch $@

$(VENV)/extra-%: pyproject.toml | $(VENV)/built
	TREECONV_PREBUILT=1 $(BIN)/pip install -q --no-build-isolation -e '.[$*]'
	touch $@
