"""The server's Prometheus metrics."""

import contextlib
from collections.abc import Iterator
from functools import partial

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, start_http_server

from cellwright.engine.connections import Address, bad_setting
from cellwright.service.settings import Access
from cellwright.service.workers.messages import Reply

_SECONDS = (0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 5, 10, 30, 60, 120, 600, 3600)
_GAPS = (0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1)


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        counter = partial(Counter, namespace="cellwright", registry=self.registry)
        gauge = partial(Gauge, namespace="cellwright", registry=self.registry)
        histogram = partial(Histogram, namespace="cellwright", registry=self.registry)
        self.calls = counter("calls", "Calls that ended.", ["method", "status"])
        self.call_seconds = histogram("call_seconds", "From a call's arrival to its end.", ["method"], buckets=_SECONDS)
        self.queue_seconds = histogram("queue_seconds", "From a call's arrival to its start.", buckets=_SECONDS)
        self.queued = gauge("queued_calls", "Calls that wait for a worker.")
        self.running = gauge("running_calls", "Calls that a worker is running.")
        self.workers = gauge("workers", "Workers that are warm.")
        self.checks = counter("checks", "Replies, by the status of their check.", ["status"])
        self.gap = histogram("gap", "The largest gap of each check that has one.", ["method"], buckets=_GAPS)
        self.worker_restarts = counter("worker_restarts", "Workers that were replaced.", ["reason"])
        self.check_worker_deaths = counter("check_worker_deaths", "Solver processes that died by themselves.")
        self.jobs = counter("jobs", "Jobs that this server ran to their end.", ["state"])
        self.job_interruptions = counter("job_interruptions", "Runs of a job that did not end it.", ["reason"])
        self.waiting_jobs = gauge("waiting_jobs", "Jobs in the database that wait for a worker.")
        self.database_errors = counter("database_errors", "Operations on the database that failed.")
        # A series that starts at 0 lets an alert see its first rise.
        for reason in ("died", "cancelled", "memory", "fault"):
            self.worker_restarts.labels(reason)

    def count_call(self, method: str, status: str, seconds: float) -> None:
        self.calls.labels(method, status).inc()
        self.call_seconds.labels(method).observe(seconds)

    def count_reply(self, method: str, reply: Reply) -> None:
        self.checks.labels(reply.check_status).inc()
        if reply.gap is not None:
            self.gap.labels(method).observe(reply.gap)

    @contextlib.contextmanager
    def endpoint(self, address: Address | None, access: Access) -> Iterator[Address | None]:
        """Serve the metrics, with the same TLS as the service. Yield the address with the port that was got."""
        if address is None:
            yield None
            return
        try:
            endpoint, _ = start_http_server(
                address.port,
                address.host,
                self.registry,
                certfile=str(access.tls_cert) if access.tls_cert else None,
                keyfile=str(access.tls_key) if access.tls_key else None,
                client_cafile=str(access.tls_client_ca) if access.tls_client_ca else None,
                client_auth_required=access.tls_client_ca is not None,
            )
        except OSError as error:
            raise bad_setting("--metrics-listen", f"cannot listen on {address}: {error.strerror}") from None
        # By default a scraper that hangs up would put a traceback among the JSON lines.
        endpoint.handle_error = lambda request, client_address: None  # type: ignore[method-assign]
        with endpoint:
            try:
                yield Address(address.host, endpoint.server_port)
            finally:
                endpoint.shutdown()
