"""The server's Prometheus metrics."""

from functools import partial

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from cellwright.service.server.messages import Method, Refusal, Reply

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
        # A series that starts at 0 lets an alert see its first rise.
        for reason in ("died", "cancelled", "memory", "fault"):
            self.worker_restarts.labels(reason)

    def count_call(self, method: Method, outcome: Reply | Refusal, seconds: float) -> None:
        self.calls.labels(method.value, outcome.status if isinstance(outcome, Refusal) else "OK").inc()
        self.call_seconds.labels(method.value).observe(seconds)
        if isinstance(outcome, Reply):
            self.checks.labels(outcome.check_status).inc()
            if outcome.gap is not None:
                self.gap.labels(method.value).observe(outcome.gap)
