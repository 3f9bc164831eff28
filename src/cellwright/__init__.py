"""Cellwright designs manufacturing cells.

import cellwright

result = cellwright.solve("plant.json")
print(result.designs[result.recommended], result.check.detail)
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cellwright.client.api import solve, validate
    from cellwright.client.errors import ServiceError
    from cellwright.client.inputs import TableOptions, load_designs, load_problem, load_result
    from cellwright.client.json_files import to_json
    from cellwright.client.remote import Client
    from cellwright.client.report.files import write_output, write_report
    from cellwright.model.findings import InvalidInputError

# Imported on first use, because every worker process imports this package and needs none of them.
_HOMES = {
    "solve": "client.api",
    "validate": "client.api",
    "load_problem": "client.inputs",
    "load_designs": "client.inputs",
    "load_result": "client.inputs",
    "TableOptions": "client.inputs",
    "to_json": "client.json_files",
    "write_output": "client.report.files",
    "write_report": "client.report.files",
    "Client": "client.remote",
    "InvalidInputError": "model.findings",
    "ServiceError": "client.errors",
}
__all__ = [
    "Client",
    "InvalidInputError",
    "ServiceError",
    "TableOptions",
    "load_designs",
    "load_problem",
    "load_result",
    "solve",
    "to_json",
    "validate",
    "write_output",
    "write_report",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'cellwright' has no attribute {name!r}")
        return getattr(import_module(f"cellwright.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
