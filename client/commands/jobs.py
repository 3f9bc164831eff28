"""`cellwright jobs`: work that a server keeps, so that nobody has to stay connected."""

from datetime import UTC
from enum import StrEnum, auto
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer
from google.protobuf.timestamp_pb2 import Timestamp

from cellwright.client.commands.connection_flags import ConnectionFlags
from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.output_flags import OutputFlags
from cellwright.client.commands.run_flags import CheckFlags, ContextFlags, SearchFlags
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.commands.validate import found_wrong
from cellwright.client.console import err, out, plain, print_errors, print_notices
from cellwright.client.errors import ServiceError
from cellwright.client.requests import RequestBuilder
from cellwright.client.terminal.progress import ProgressLine
from cellwright.engine.connections import bad_setting
from cellwright.model.findings import Finding, InvalidInputError, counted
from cellwright.tables.json_files import to_json
from cellwright.tables.plants import load_plant, named_after
from cellwright.v1.jobs_pb2 import JOB_STATE_QUEUED, Job, JobState, ListJobsResponse
from cellwright.v1.service_pb2 import PHASE_QUEUED, Progress

JobId = Annotated[str, typer.Argument(help="The id that `submit` printed.", metavar="ID")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the reply as JSON.")]


class State(StrEnum):
    QUEUED = auto()
    RUNNING = auto()
    SUCCEEDED = auto()
    FAILED = auto()
    CANCELLED = auto()


jobs = typer.Typer(
    help="Hand work to a server, and fetch the answer later. The default server is 127.0.0.1:50051.",
    no_args_is_help=True,
)


@jobs.command()
@with_groups
def submit(
    problem: Annotated[Path, typer.Argument(help="The plant, as JSON or a routing table.", metavar="PROBLEM")],
    search: SearchFlags,
    check: CheckFlags,
    context: ContextFlags,
    table: TableFlags,
    connection: ConnectionFlags,
    designs: Annotated[
        Path | None, typer.Option("--validate", help="Judge these designs, in place of solving.", metavar="DESIGNS")
    ] = None,
    request_id: Annotated[
        str, typer.Option(help="Your own key. Submitting it again gives the same job.", metavar="TEXT")
    ] = "",
    json: AsJson = False,
) -> None:
    """Store a solve as a job, and print its id. It takes the options of `solve`."""
    if designs and search != SearchFlags():
        raise bad_setting("--validate", "judges given designs, so it takes no options of the search")
    options = named_after([designs, context.baseline, search.start], table.options())
    loaded = load_plant(problem, options, context.baseline)
    builder, settings = RequestBuilder(loaded.problem, options), (check.settings(), context.context())
    request = builder.validate(designs, *settings) if designs else builder.solve(search.settings(), *settings)
    print_notices([*loaded.notices, *builder.notices])
    with connection.client() as client:
        job = client.create_job(request, request_id, _patience(connection))
    print(to_json(job) if json else job.id)


@jobs.command()
@with_groups
def status(job_id: JobId, connection: ConnectionFlags, json: AsJson = False) -> None:
    """Say where a job stands."""
    with connection.client() as client:
        _print_job(client.get_job(job_id, _patience(connection), omit_result=True), json)


@jobs.command()
@with_groups
def result(job_id: JobId, output: OutputFlags, connection: ConnectionFlags) -> None:
    """Wait for a job to end, and print or save its answer as `solve` does. Ctrl-C leaves the job running."""
    output.check([])
    with connection.client() as client, ProgressLine("Waiting") as line:
        client.wait_for_job(job_id, connection.timeout, lambda job: line.show(_progress(job)))
        job = client.get_job(job_id, include_request=True)
    if job.error.findings:
        raise InvalidInputError(Finding(fault.code, fault.path, fault.message) for fault in job.error.findings)
    if job.HasField("error"):
        raise ServiceError(job.error.status, job.error.message, reason=job.error.reason)
    if job.HasField("validate_result"):
        judgement = job.validate_result
        print_errors(judgement.findings)
        output.deliver(job.request.validate.problem, judgement)
        raise typer.Exit(2 if judgement.findings else int(found_wrong(judgement)))
    if job.HasField("solve_result"):
        output.deliver(job.request.solve.problem, job.solve_result)
    else:
        err.print("The job was cancelled before it had any design.")
    raise typer.Exit(0 if job.solve_result.designs else 1)


@jobs.command("list")
@with_groups
def list_jobs(
    connection: ConnectionFlags,
    state: Annotated[State | None, typer.Option(help="Only the jobs in this state.", case_sensitive=False)] = None,
    limit: Annotated[int, typer.Option(help="Most jobs to list.", min=1, metavar="N")] = 50,
    json: AsJson = False,
) -> None:
    """List the server's jobs, the newest first."""
    with connection.client() as client:
        wanted = f"JOB_STATE_{state.name if state else 'UNSPECIFIED'}"
        listed = list(islice(client.list_jobs(wanted, _patience(connection)), limit))
    if json:
        print(to_json(ListJobsResponse(jobs=listed)))
        return
    # A line for each, and no table that would fold an id, which is there to be copied.
    for job in listed:
        name = plain(job.label or job.problem_name)
        out.print(f"{job.id}  {_state(job):9}  {_local(job.create_time)}  {name}".rstrip(), soft_wrap=True)
    if not listed:
        err.print("There are no jobs.")


@jobs.command()
@with_groups
def cancel(job_id: JobId, connection: ConnectionFlags, json: AsJson = False) -> None:
    """Stop a job. `result` then gives its best front so far."""
    with connection.client() as client:
        _print_job(client.cancel_job(job_id, _patience(connection)), json)


@jobs.command()
@with_groups
def delete(job_id: JobId, connection: ConnectionFlags) -> None:
    """Remove a job with its request and its result, and stop it if it is running."""
    with connection.client() as client:
        client.delete_job(job_id, _patience(connection))


def _patience(connection: ConnectionFlags) -> float:
    return 60.0 if connection.timeout is None else connection.timeout


def _progress(job: Job) -> Progress:
    return Progress(phase=PHASE_QUEUED) if job.state == JOB_STATE_QUEUED else job.progress


def _state(job: Job) -> str:
    return JobState.Name(job.state).removeprefix("JOB_STATE_").lower()


def _local(moment: Timestamp) -> str:
    return f"{moment.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M}"


def _print_job(job: Job, json: bool) -> None:
    if json:
        print(to_json(job))
        return
    designs = counted(job.design_count, "design")
    if job.HasField("error"):
        detail = job.error.message
    elif job.HasField("end_time"):
        detail = f"{designs}, kept until {_local(job.expire_time)}"
    elif job.HasField("start_time"):
        detail = f"{designs} saved after {job.progress.seconds:.0f} s"
    else:
        detail = f"since {_local(job.create_time)}"
    attempts = f" (attempt {job.attempts})" if job.attempts > 1 else ""
    out.print(f"{_state(job)}: {plain(detail)}{attempts}", soft_wrap=True)
