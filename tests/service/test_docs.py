"""The examples and tables of the service's two pages, taken from the pages themselves."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import typer

from cellwright.client.cli import app
from cellwright.engine.connections import DEFAULT_ADDRESS
from cellwright.service.http.api import API
from cellwright.service.jobs import schema
from cellwright.service.metrics import Metrics

from support.examples import ROOT
from support.servers import PATIENCE, environment

INTEGRATION = (ROOT / "docs/integration.md").read_text()
SERVICE = (ROOT / "docs/service.md").read_text()


def outputs(language, interpreter, server, folder):
    """Run each example in a folder that has the checkout's examples, against this server."""
    (folder / "examples").symlink_to(ROOT / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = environment(PATH=path, NO_PROXY="127.0.0.1", no_proxy="127.0.0.1")
    for example in re.findall(rf"^```{language}\n(.*?)^```", INTEGRATION, re.DOTALL | re.MULTILINE):
        moved = example.replace(DEFAULT_ADDRESS, server.address).replace("http://127.0.0.1:8080", server.url)
        assert moved != example
        done = subprocess.run([*interpreter, moved], cwd=folder, env=variables, capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        yield done.stdout.decode()


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="needs curl and jq")
def test_the_shell_examples_do_what_the_page_says(real_server, tmp_path):
    job, upload, direct, commands, over_grpc = outputs("sh", ["bash", "-eo", "pipefail", "-c"], real_server, tmp_path)
    assert json.loads(job)["check"] == json.loads(over_grpc)["check"] == "CHECK_STATUS_OPTIMAL"
    assert zipfile.is_zipfile(tmp_path / "designs.xlsx")
    assert json.loads(upload)["designs"]
    assert json.loads(direct)["feasible"]
    assert re.search(r"succeeded .* week 7\n.*^succeeded: 22 designs, kept until", commands, re.DOTALL | re.MULTILINE)
    assert (tmp_path / "designs.csv").read_text().count("\n") == 1 + 22 * 7


def test_the_python_example_runs_a_job_validates_and_streams(real_server, tmp_path):
    (output,) = outputs("python", [sys.executable, "-P", "-c"], real_server, tmp_path)
    assert re.fullmatch(r"22 designs; CHECK_STATUS_OPTIMAL\nfeasible: True\n(progress\n|front\n)+result\n", output)


def test_every_route_and_every_reason_is_documented():
    source = "".join(file.read_text() for file in (ROOT / "service").rglob("*.py") if "pages" not in file.parts)
    reasons = set(re.findall(r'Refusal\(\s*"[A-Z_]+", "([A-Z_]+)"', source))
    assert len(reasons) > 20
    assert [name for name in (*reasons, *(endpoint.path for endpoint in API)) if f"{name}`" not in INTEGRATION] == []


def test_the_databases_version_is_documented():
    assert f"**version {schema.VERSION}**" in SERVICE


def test_every_setting_has_a_variable_and_is_documented():
    for option in typer.main.get_command(app).commands["serve"].params:
        assert option.envvar == f"CELLWRIGHT_{option.name.upper()}"
        assert f"`{option.opts[0]}" in SERVICE


def test_every_metric_is_documented():
    names = [family.name for family in Metrics().registry.collect() if family.name.startswith("cellwright_")]
    assert names
    assert [name for name in names if f"`{name}" not in SERVICE] == []
