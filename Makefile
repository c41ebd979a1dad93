PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test accept lint bench sources lock

setup: .venv/installed

# uv is much faster, but only pip follows a pip.conf that names a mirror.
.venv/installed: pyproject.toml requirements.lock
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.lock -e . \
		|| $(BIN)/pip install --quiet -r requirements.lock -e .
	$(BIN)/python -m compileall -q dagster_project models_py
	touch $@

demo: setup
	$(BIN)/sunledger demo

test: setup
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup --no-loadscope-reorder -m "not (shared_data or system)"

# Plants that are not part of the repository, and the long builds, killed runs and clusters.
accept: setup
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup --no-loadscope-reorder -m "shared_data or system"

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 dbt/models dbt/tests/*.sql
	$(BIN)/lint-imports

bench: setup
	$(BIN)/pip install --quiet -c requirements.lock -e ".[bench]"
	$(BIN)/python -m benchmarks.warehouse
	OMP_NUM_THREADS=1 $(BIN)/python -m benchmarks.strings
	$(BIN)/python -m benchmarks.trackers
	$(BIN)/python -m benchmarks.soiling
	$(BIN)/python -m benchmarks.thresholds
	$(BIN)/python -m benchmarks.tracker_loss
	$(BIN)/python -m benchmarks.cloudy_availability
	$(BIN)/python -m benchmarks.adequacy
	$(BIN)/python -m benchmarks.ledger
	$(BIN)/python -m benchmarks.degradation
	$(BIN)/python -m benchmarks.clocks
	$(BIN)/sunledger demo
	$(BIN)/python -m benchmarks.trials data

# The tables that the analyses write, as sources for dbt.
sources: setup
	$(BIN)/python -m dagster_project.transform.sources

lock:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --extra dask \
		--extra remote --extra postgres --no-header --no-annotate pyproject.toml -o requirements.lock
