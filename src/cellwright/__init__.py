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
    from cellwright.client.outputs import write_output, write_report
    from cellwright.client.remote import Client
    from cellwright.model.findings import InvalidInputError
    from cellwright.tables.json_files import to_json
    from cellwright.tables.loading import TableOptions, load_designs, load_problem, load_result

# Imported on first use, because every worker process imports this package and needs none of them.
_HOMES = {
    "solve": "client.api",
    "validate": "client.api",
    "load_problem": "tables.loading",
    "load_designs": "tables.loading",
    "load_result": "tables.loading",
    "TableOptions": "tables.loading",
    "to_json": "tables.json_files",
    "write_output": "client.outputs",
    "write_report": "client.outputs",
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
