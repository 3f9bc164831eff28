"""Calls the use cases with plain dicts."""

from google.protobuf.json_format import ParseDict

from cellwright.engine.call import Call
from cellwright.engine.solve import solve
from cellwright.engine.validate import validate
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

from support.examples import example
from support.inline import InlineExecutor

OFF = {"mode": "CHECK_MODE_OFF"}


def inline_call(**fields):
    return Call(**{"search_executor": InlineExecutor(), "check_executor": InlineExecutor()} | fields)


def _request(kind, problem, fields):
    problem = example(problem) if isinstance(problem, str) else problem
    return ParseDict({"problem": problem, "check": OFF} | fields, kind())


def solved(problem, call=None, **fields):
    return solve(_request(SolveRequest, problem, {"search": {"max_generations": 8}} | fields), call or inline_call())


def validated(problem, designs=(), call=None, **fields):
    return validate(_request(ValidateRequest, problem, {"designs": list(designs)} | fields), call or inline_call())


def codes(findings):
    return [finding.code for finding in findings]


def layout(*cells):
    """Write a design from one string of one-character part ids for each cell."""
    return {"cells": [{"id": f"C{n}", "parts": [{"id": p} for p in parts]} for n, parts in enumerate(cells, 1)]}
