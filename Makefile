PYTHON ?= python3
BIN := .venv/bin
STUBS ?= src
.DEFAULT_GOAL := demo
.PHONY: demo install test lint stubs soak bench bench-search bench-transfers bench-check bench-bounds bench-scale bench-import bench-load

demo: install
	$(BIN)/python examples/demo.py

install: .venv/with-core

# Compiling first spares the two test processes doing it side by side.
test: .venv/with-test
	$(BIN)/python -c "from cellwright.engine.warmup import warm_up; warm_up()"
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/with-dev
	$(BIN)/ruff check . .ci/container
	$(BIN)/ruff format --check . .ci/container
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code

stubs: .venv/with-dev
	$(BIN)/python -m grpc_tools.protoc -Iproto --python_out=$(STUBS) --pyi_out=$(STUBS) proto/cellwright/v1/*.proto
	$(BIN)/python -m grpc_tools.protoc -Iproto --grpc_python_out=$(STUBS) proto/cellwright/v1/service.proto proto/cellwright/v1/jobs.proto

# Holds the check against the brute force, on seeded problems with hostile numbers.
soak: install
	$(BIN)/python benchmarks/soak.py $(ARGS)

# FOLDER adds your own problems; benchmarks/cases.py gives its layout.
bench: bench-search bench-transfers bench-scale bench-check bench-bounds

bench-search bench-transfers bench-check bench-bounds: bench-%: .venv/with-bench
	$(BIN)/python benchmarks/$*_bench.py $(if $(FOLDER),--folder $(FOLDER)) $(ARGS)

bench-scale bench-import: bench-%: .venv/with-bench
	$(BIN)/python benchmarks/$*_bench.py $(ARGS)

bench-load: .venv/with-test
	$(BIN)/python benchmarks/load_test.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".$(if $(filter core,$*),,[$*])"
	touch $@
