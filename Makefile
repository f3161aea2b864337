PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint check-wheel bench comparison translations lock

run: .venv/.run .venv/.kernels
	$(BIN)/blackcod serve $(ARGS)

test: .venv/.dev .venv/.compiled
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

# The JavaScript linter is the one check that needs Node.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

check-wheel: | $(BIN)/pip
	rm -f dist/blackcod-*.whl
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .
	$(BIN)/python .ci/check_install.py dist/blackcod-*.whl

bench: .venv/.dev .venv/.kernels
	$(BIN)/python -m benchmarks $(ARGS)

comparison: .venv/.run .venv/.kernels
	$(BIN)/python -m validation.comparison docs/comparison.md

translations: .venv/.run
	$(BIN)/python -m tools.translations

lock:
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml --extra dev -o requirements/dev.txt
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml -c requirements/dev.txt -o requirements/run.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "blackcod needs Python 3.11 or later: make PYTHON=python3.11 run")'
	$(PYTHON) -m venv .venv

.venv/.run: requirements/run.txt pyproject.toml | $(BIN)/pip
	@echo "Installing blackcod and its libraries into .venv ..."
	$(BIN)/pip install --quiet --requirement requirements/run.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	@touch $@

.venv/.dev: requirements/dev.txt .venv/.run
	$(BIN)/pip install --quiet --requirement requirements/dev.txt
	@touch $@

# Numba notices an edit to a kernel's own file, but not to the code that the kernel inlines.
.venv/.kernels: $(wildcard $(foreach part,compiled management population,backend/blackcod/$(part)/*.py)) | $(BIN)/pip
	@find backend -name '*.nb[ic]' -delete
	@touch $@

# Once, and not in each of the tests' processes.
.venv/.compiled: .venv/.run .venv/.kernels
	$(BIN)/blackcod run --replicates 2 >/dev/null
	@touch $@
