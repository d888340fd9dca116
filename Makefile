PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint release-check chaos bench

# Runs the examples through the real pipeline. Their results stay in .demo.
demo: .venv/has-runtime
	OMEGAPLAN_HOME=.demo OMEGAPLAN_DATABASE_URL= $(BIN)/omegaplan db upgrade
	OMEGAPLAN_HOME=.demo OMEGAPLAN_DATABASE_URL= OMEGAPLAN_BROKER_URL= $(BIN)/omegaplan run examples/demo.jsonl
	OMEGAPLAN_HOME=.demo OMEGAPLAN_DATABASE_URL= $(BIN)/omegaplan show paper-example-1
	OMEGAPLAN_HOME=.demo OMEGAPLAN_DATABASE_URL= OMEGAPLAN_BROKER_URL= $(BIN)/omegaplan run examples/erp/monday.csv \
		--objective total_tardiness --start "2026-12-21 06:00" --timezone Europe/Berlin \
		--shifts "Mon-Fri 06:00-14:00" --holidays DE,2026-12-24 --changeovers examples/erp/changeovers.csv

# The tests start hundreds of processes, and often wait for them: so compile first, and run three at once.
test: .venv/has-test
	$(BIN)/python -m compileall -q cli dashboard omegaplan producer results storage worker
	$(BIN)/python -c 'from omegaplan.exact.kernel import load; load()' & \
	$(BIN)/python -c 'from omegaplan.search.pipeline import load; load()' && wait $$!
	$(BIN)/pytest --numprocesses 3 --dist worksteal

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Installs from a wheel and from a git URL into clean environments, and uses each from another folder.
release-check: .venv/has-test
	$(BIN)/pytest tests/release/installed.py

chaos: .venv/has-test
	$(BIN)/python -m tests.chaos $(ARGS)

bench: .venv/has-test .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt \
		--editable '.$(if $(filter runtime,$*),,[$*])'
	touch $@
