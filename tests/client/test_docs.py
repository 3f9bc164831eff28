"""Runs the examples in the docs, and holds the output that they quote against the real one."""

import json
import re
import shlex
import shutil

import pytest

import cellwright as library
from cellwright.model.findings import Code

from support.commands import cellwright
from support.examples import EXAMPLES, ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_worked_example_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "small-shop", tmp_path / "shop"))
    commands = [command.replace("\\\n", "") for command in blocks("docs/shop.md", "sh")[1:]]
    for command, quoted in zip(commands, blocks("docs/shop.md", "text"), strict=True):
        run = cellwright(*shlex.split(command)[1:])
        assert run.code == 0
        assert set(quoted.splitlines()) <= {line.rstrip() for line in run.out.splitlines()}


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (program,) = blocks("docs/api.md", "python")
    exec(program, {})
    assert capsys.readouterr().out.endswith("True\n")


def test_the_problem_file_is_a_problem():
    (problem,) = blocks("docs/api.md", "json")
    assert library.solve(json.loads(problem), check="front").check.front_complete


def test_every_finding_code_is_listed():
    assert [code for code in Code if f"`{code}`" not in (ROOT / "docs/api.md").read_text()] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
