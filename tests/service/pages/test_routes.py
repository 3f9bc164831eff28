"""The pages' own routes, without a browser."""

import io
import json
import re
from pathlib import Path
from posixpath import dirname, normpath

import openpyxl
import pytest

from cellwright.model.objectives import OBJECTIVES
from cellwright.service.pages.assets import EXAMPLES, assets

EXAMPLE_FOLDER = Path(__file__).parents[3] / "examples"


def inspect(server, *parts):
    """Each part is a name, a file name and its text."""
    lines = [f'--x\r\nContent-Disposition: form-data; name="{n}"; filename="{f}"\r\n\r\n{t}\r\n' for n, f, t in parts]
    body = ("".join(lines) + "--x--\r\n").encode()
    return server.http("POST", "/ui/inspect", body, {"Content-Type": "multipart/form-data; boundary=x"})


def test_the_page_allows_nothing_but_the_servers_own_files(real_server):
    page = real_server.http("GET", "/")
    sources = {source for rule in page.headers["Content-Security-Policy"].split(";") for source in rule.split()[1:]}
    assert (page.status, sources) == (200, {"'none'", "'self'", "'script'"})


def test_every_import_of_a_script_has_a_route():
    served = assets()
    for path, asset in served.items():
        for target in re.findall(r'from "(\.[^"]+)"', asset.read().decode()):
            assert normpath(f"{dirname(path)}/{target}") in served, path


@pytest.mark.parametrize("path", ["/ui/routes.py", "/ui/scripts/../../routes.py", "/ui/examples/"])
def test_no_other_file_is_served(real_server, path):
    assert real_server.http("GET", path).status == 404


def test_the_objectives_are_the_models(real_server):
    objectives = real_server.http("GET", "/ui/setup").json["objectives"]
    assert [(o["name"], o["budget"]) for o in objectives] == [(o.name, o.budget_name) for o in OBJECTIVES]
    assert [o["name"] for o in objectives if o["needs_transfers"]] == ["transfers"]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_each_example_is_the_projects_own_and_reads_without_a_question(real_server, example):
    texts = {name: real_server.http("GET", f"/ui/examples/{name}").body for name in example.files}
    assert texts == {name: (EXAMPLE_FOLDER / name).read_bytes() for name in example.files}
    inspection = inspect(real_server, *(("file", name, text.decode()) for name, text in texts.items())).json
    assert (inspection["faults"], inspection["doubts"]) == ([], [])
    assert len(inspection["problem"]["parts"]) in (12, 60)


def test_the_template_is_a_workbook(real_server):
    assert "Routings" in openpyxl.load_workbook(io.BytesIO(real_server.http("GET", "/ui/template.xlsx").body))


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (("choices", "", json.dumps([{"machines": "machines.csv"}])), "names a file"),
        (("profile", "p.toml", 'machines = "machines.csv"'), "names a file"),
        (("profile", "p.toml", "cells = "), "not valid TOML"),
        (("choices", "", "{}"), "must be a list"),
    ],
)
def test_bad_choices_are_refused_with_their_cause(real_server, part, cause):
    reply = inspect(real_server, ("file", "a.csv", "Part,Machine\nA,Saw\n"), part)
    assert reply.status == 400
    assert cause in reply.json["error"]["message"]


def test_a_form_without_a_table_is_refused(real_server):
    assert "no table" in inspect(real_server, ("profile", "p.toml", "cells = 2")).json["error"]["message"]
