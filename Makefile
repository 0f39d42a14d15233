PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FLOORS := $(VENV)/floors
KERNEL := $(wildcard lexsat/kernel/*.cpp lexsat/kernel/*.hpp)
BUILD := pyproject.toml lexsat/kernel/CMakeLists.txt $(KERNEL)
HEADERS := import nanobind, sysconfig; \
	print("-isystem", nanobind.include_dir(), "-isystem", sysconfig.get_path("include"))

.PHONY: demo test lint sanitize floors instances

demo: $(VENV)/.product
	$(BIN)/lexsat count graceful:K4xP2
	$(BIN)/lexsat count graphs:9
	$(BIN)/lexsat enumerate encodings/queens.py --limit 1
	$(BIN)/lexsat solve cnf_instances/ramsey-3-3-6.cnf || test $$? = 20

test: $(VENV)/.dev
	$(BIN)/pytest -rs -n auto --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)
	printf '%s\n' $(filter %.cpp,$(KERNEL)) | xargs -P 2 -I {} $(BIN)/clang-tidy --quiet {} \
		-- -std=c++20 -Wall -Wextra $$($(BIN)/python -c '$(HEADERS)')

# The kernel's tests under ASan and UBSan, with GCC on Linux. Python is started without site, so that
# it finds this build and not the editable one. ASan makes Python several times slower, so of the tests
# that also search through PySAT, only those on the default budgets run.
sanitize: $(VENV)/.dev
	$(BIN)/pip install --quiet --no-deps --upgrade --target $(VENV)/sanitized \
		-C cmake.define.LEXSAT_SANITIZE=ON -C cmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0 \
		-C install.strip=false .
	LD_PRELOAD="$$(c++ -print-file-name=libasan.so) $$(c++ -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=16 \
	PYTHONPATH="$(VENV)/sanitized:$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')" \
		$(BIN)/python -S -P -m pytest --capture=sys tests/kernel \
		-k 'default or not pysat'

# A few tests of each dependency, at the lowest versions that pyproject.toml allows. The kernel is
# built without optimisation, which is quicker and as good a test of the build requirements.
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	$(PYTHON) .ci/floors.py > $(FLOORS)/floors.txt
	$(FLOORS)/bin/pip install --quiet --no-compile -r $(FLOORS)/floors.txt pytest hypothesis
	$(FLOORS)/bin/pip install --quiet --no-deps --no-build-isolation \
		-C cmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0 .
	$(FLOORS)/bin/pytest tests/test_dependencies.py

instances: $(VENV)/.product
	$(BIN)/python cnf_instances/regenerate.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: $(BUILD) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: $(BUILD) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
