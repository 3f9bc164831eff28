"""Where the answer of solve or validate goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.run_flags import option
from cellwright.client.console import err, plain, print_notices
from cellwright.client.outputs import OUTPUT_SUFFIXES, REPORT_SUFFIXES, check_writable, write_output, write_report
from cellwright.client.terminal.results import notices_of, print_result
from cellwright.model.findings import Finding, InvalidInputError
from cellwright.report.answers import Result
from cellwright.tables.json_files import to_json
from cellwright.v1.problem_pb2 import Problem


@dataclass(frozen=True)
class OutputFlags:
    report: Annotated[Path | None, option("--report", "Write an interactive page.", "FILE.html", "Output")] = None
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            help="Save the result as .json, .xlsx or .csv. Repeatable.",
            metavar="FILE",
            rich_help_panel="Output",
        ),
    ] = None
    json: Annotated[bool, option("--json", "Print the reply as JSON, and nothing else.", None, "Output")] = False

    def check(self, inputs: Sequence[Path | None]) -> None:
        """Refuse a bad path before the work is done, not after."""
        if self.report:
            check_writable(self.report, REPORT_SUFFIXES)
        for path in self.output or ():
            check_writable(path, OUTPUT_SUFFIXES, inputs)

    def whole_copies(self) -> int:
        """Return how many times every design will be written out."""
        return self.json + bool(self.report) + len(self.output or ())

    def deliver(self, problem: Problem, result: Result) -> None:
        """A file that cannot be written costs neither the printed answer nor the other files."""
        print_notices(notices_of(result))
        written, faults = [], list[Finding]()
        for write, paths in ((write_output, self.output or []), (write_report, [self.report] if self.report else [])):
            for path in paths:
                try:
                    write(path, problem, result, trusted=True)
                    written.append(path)
                except InvalidInputError as error:
                    faults += error.findings
        if self.json:
            print(to_json(result).rstrip())
        else:
            print_result(result)
        for path in written:
            err.print(f"Wrote {plain(str(path))}", soft_wrap=True)
        if faults:
            raise InvalidInputError(faults)
