"""The examples and tables of the service's two pages, taken from the pages themselves."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import typer

from cellwright.client.cli import app
from cellwright.engine.connections import DEFAULT_ADDRESS
from cellwright.service.metrics import Metrics

from support.examples import ROOT
from support.servers import PATIENCE, environment

INTEGRATION = (ROOT / "docs/integration.md").read_text()
SERVICE = (ROOT / "docs/service.md").read_text()


def outputs(language, interpreter, server):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for example in re.findall(rf"^```{language}\n(.*?)^```", INTEGRATION, re.DOTALL | re.MULTILINE):
        assert DEFAULT_ADDRESS in example
        command = [interpreter, "-c", example.replace(DEFAULT_ADDRESS, server.address)]
        done = subprocess.run(command, cwd=ROOT, env=environment(PATH=path), capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        yield done.stdout.decode()


def test_the_buf_curl_examples_solve_and_validate(real_server):
    solved, judged = map(json.loads, outputs("sh", "sh", real_server))
    assert solved["designs"]
    assert solved["check"]["status"] == "CHECK_STATUS_OPTIMAL"
    assert judged["verdicts"][0]["feasible"]


def test_the_python_example_solves_validates_and_streams(real_server):
    (output,) = outputs("python", sys.executable, real_server)
    assert re.fullmatch(r"\d+ designs; CHECK_STATUS_OPTIMAL\nfeasible: True\n(progress\n|front\n)+result\n", output)


def test_every_setting_has_a_variable_and_is_documented():
    for option in typer.main.get_command(app).commands["serve"].params:
        assert option.envvar == f"CELLWRIGHT_{option.name.upper()}"
        assert f"`{option.opts[0]}" in SERVICE


def test_every_metric_is_documented():
    names = [family.name for family in Metrics().registry.collect() if family.name.startswith("cellwright_")]
    assert names
    assert [name for name in names if f"`{name}" not in SERVICE] == []
