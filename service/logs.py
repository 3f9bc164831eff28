"""The server's log: one JSON object a line, on stderr. Nothing of a request but its label and size goes in."""

import json
import logging
from datetime import UTC, datetime

_logger = logging.getLogger("cellwright.server")


def log(event: str, level: int = logging.INFO, **fields: object) -> None:
    _logger.log(level, event, extra={"fields": fields})


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    logging.basicConfig(level=logging.ERROR, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(level.upper())


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        line: dict[str, object] = {"time": moment, "level": record.levelname.lower()}
        if record.name == _logger.name:
            line |= {"event": record.msg, **getattr(record, "fields", {})}
        else:
            # A library's message may quote a request, so only its origin is kept.
            error = record.exc_info[0] if record.exc_info else None
            line |= {"event": "library_error", "logger": record.name, "error": error and error.__name__}
        return json.dumps({name: value for name, value in line.items() if value is not None})
