"""The example problems, their reference fronts and the paper's designs."""

import json
from pathlib import Path

import numpy as np
from google.protobuf.json_format import ParseDict

from cellwright.engine.mapping.designs import layout_of
from cellwright.engine.mapping.problems import read_problem_message
from cellwright.model.evaluator import evaluate
from cellwright.model.layout import LayoutReader
from cellwright.model.objectives import point_of
from cellwright.model.plant import build_plant
from cellwright.v1 import design_pb2, problem_pb2

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def example(name):
    """Return a file of examples/ as a dict: "paper-2", "fronts/paper-2" or "published/paper-2"."""
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def problem_message(problem):
    """Take an example's name or a dict."""
    return ParseDict(example(problem) if isinstance(problem, str) else problem, problem_pb2.Problem())


def plant_of(problem):
    checked, faults = read_problem_message(problem_message(problem))
    assert faults == []
    return build_plant(checked)


def design_messages(name):
    return [ParseDict(design, design_pb2.Design()) for design in example(name)["designs"]]


def evaluated(plant, name):
    reader = LayoutReader(plant)
    return [evaluate(plant, reader.read(layout_of(design), "").assignment) for design in design_messages(name)]


def reference_points(name):
    return np.array([point_of(design["objectives"]) for design in example(f"fronts/{name}")["designs"]])
