"""Runs the command line in the test's own process."""

import contextlib
import io
import json
import sys
from typing import NamedTuple
from unittest.mock import patch

import pytest

from cellwright.client.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cellwright(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", ["cellwright", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return Run(ended.value.code, out.getvalue(), err.getvalue())
