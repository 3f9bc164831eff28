"""A program written against a release keeps working."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import cellwright

from support.examples import ROOT
from support.promises import imported, of_object, promises


def breaking_changes(folder, release):
    buf = Path(sys.executable).parent / "buf"
    run = subprocess.run([buf, "breaking", "--against", release / "contract.binpb"], cwd=folder, capture_output=True)
    return run.returncode, (run.stdout + run.stderr).decode()


def test_the_contract_has_no_breaking_change(release):
    assert breaking_changes(ROOT, release) == (0, "")


def test_a_renamed_field_would_be_a_breaking_change(release, tmp_path):
    shutil.copy(ROOT / "buf.yaml", tmp_path)
    file = shutil.copytree(ROOT / "proto", tmp_path / "proto") / "cellwright/v1/problem.proto"
    file.write_text(file.read_text().replace("acquisition_cost =", "price ="))
    code, printed = breaking_changes(tmp_path, release)
    assert code != 0
    assert "acquisition_cost" in printed


def test_every_signature_field_code_command_and_flag_is_kept(release):
    kept = set(promises())
    assert [line for line in (release / "promises.txt").read_text().splitlines() if line not in kept] == []


def test_every_export_can_be_imported_from_where_it_was_defined(release):
    for path in (release / "imports.txt").read_text().split():
        assert imported(path) is getattr(cellwright, path.rpartition(".")[2])


def test_errors_keep_their_attributes():
    error = cellwright.ServiceError("UNAVAILABLE", "busy", 2.0)
    assert (error.status, error.message, error.retry_after) == ("UNAVAILABLE", "busy", 2.0)
    assert cellwright.InvalidInputError([]).findings == ()


@dataclass
class Options:
    cells: int = 2
    sheet: str = ""


@pytest.mark.parametrize(
    ("before", "after", "breaks"),
    [
        (lambda a, b=1: 0, lambda a, b=1, c=2, *, d=3: 0, False),
        (lambda a, b=1: 0, lambda a, c=2, b=1: 0, True),
        (lambda a, b=1: 0, lambda a, *, b=1: 0, True),
        (lambda a, b=1: 0, lambda a, b=2: 0, True),
        (lambda a, b=1: 0, lambda a, b=1, *, c: 0, True),
        (Options, lambda cells=2, sheet="": 0, True),
    ],
)
def test_the_promises_allow_additions_and_nothing_else(before, after, breaks):
    assert bool(set(of_object("f", before)) - set(of_object("f", after))) == breaks


def test_the_command_starts_as_a_module_and_as_a_script():
    (script,) = set(entry_points(group="console_scripts", name="cellwright"))
    assert script.load() is imported("cellwright.client.cli.main")
    run = subprocess.run([sys.executable, "-m", "cellwright", "--help"], capture_output=True, text=True, check=True)
    assert "solve" in run.stdout
