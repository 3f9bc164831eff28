PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: stubs

stubs:
	$(BIN)/python -m grpc_tools.protoc -Iproto --python_out=src --pyi_out=src proto/cellwright/v1/*.proto
	$(BIN)/python -m grpc_tools.protoc -Iproto --grpc_python_out=src proto/cellwright/v1/service.proto
