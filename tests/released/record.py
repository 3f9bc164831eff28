"""Records a release for the tests beside this file. Run it once, with that release's own Python, from its checkout:

    python path/to/record.py FOLDER

It needs buf on the path. A recorded folder is never changed.
"""

import json
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.promises import import_paths, promises

# It uses every field. One id would be a formula in a spreadsheet, and another a number.
ROUTES = {
    "shaft": (300, {"turned": "saw lathe oven lathe", "milled": "saw mill oven"}),
    "=flange": (200, {"turned": "lathe Fräse", "milled": "mill Fräse"}),
    "007": (400, {"only": "mill oven mill"}),
    "bracket": (150.5, {"only": "saw mill"}),
    "pin": (0, {"only": "lathe"}),
}
PROBLEM = {
    "name": "five parts",
    "machines": [
        {"id": "saw", "capacity": 2000, "acquisition_cost": 9000, "owned": 1},
        {"id": "lathe", "capacity": 1000, "acquisition_cost": 60000, "owned": 2},
        {"id": "mill", "capacity": 1500.5, "acquisition_cost": 80000},
        {"id": "Fräse", "capacity": 1000, "acquisition_cost": 12500.25},
        {"id": "oven", "capacity": 5000, "acquisition_cost": 30000, "shared": True},
    ],
    "parts": [
        {
            "id": part,
            "demand": demand,
            "plans": [
                {
                    "id": plan,
                    "operations": [
                        {"machine": machine, "time": len(machine) / 4, "cost": 7 - len(machine) + step / 10}
                        for step, machine in enumerate(route.split())
                    ],
                }
                for plan, route in plans.items()
            ],
            "allowed_cells": ["C1", "C2"] * (part == "007"),
        }
        for part, (demand, plans) in ROUTES.items()
    ],
    "cells": [
        {"id": "C1", "min_parts": 1, "max_parts": 3, "max_machines": 6},
        {"id": "C2"},
        {"id": "C3", "min_parts": 0},
    ],
    "rules": {
        "together": [{"parts": ["shaft", "pin"]}],
        "apart": [{"parts": ["shaft", "007"]}],
        "max_investment": 400000,
        "max_cost": 50000,
        "max_time": 9000,
    },
    "similarity": "SIMILARITY_MEASURE_LCS",
}
BASELINE = "part,cell,plan\nshaft,C1,milled\npin,C1,only\n'=flange,C1,turned\n007,C2,only\nbracket,C2,only\n"
SEARCH = "--generations 3 --max-designs 3 --workers 1"
TODAY = "--baseline baseline.csv --max-moved-parts 2"
COMMANDS = (
    "convert input.json > problem.json",
    f"solve problem.json {SEARCH} {TODAY} --prefer investment=2,cost=1 -o solve.json -o solve.xlsx -o solve.csv",
    f"validate problem.json baseline.csv {TODAY} --check front --direction 1,2,2,1 -o validate.json -o validate.xlsx",
    f"solve problem.json {SEARCH} --cells 2..3 --check off -o study.json -o study.xlsx -o study.csv",
    "template template.xlsx",
    "convert template.xlsx > template.json",
    f"solve template.xlsx {SEARCH} --check off -o template-solve.json",
)


def record(folder):
    folder.mkdir()
    (folder / "promises.txt").write_text("".join(f"{line}\n" for line in promises()))
    (folder / "imports.txt").write_text("".join(f"{path}\n" for path in import_paths()))
    subprocess.run(["buf", "build", "--exclude-source-info", "--output", folder / "contract.binpb"], check=True)
    (folder / "input.json").write_text(json.dumps(PROBLEM))
    (folder / "baseline.csv").write_text(BASELINE)
    for command in COMMANDS:
        arguments, _, target = command.partition(" > ")
        run = [sys.executable, "-m", "cellwright", *arguments.split()]
        printed = subprocess.run(run, cwd=folder, stdout=subprocess.PIPE, check=True).stdout
        if target:
            (folder / target).write_bytes(printed)
    (folder / "input.json").unlink()


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
