"""Failures that are not the input's fault."""


class ServiceError(RuntimeError):
    """The server could not be reached, or refused or lost the call. `status` is the gRPC status's name."""

    def __init__(self, status: str, message: str, retry_after: float | None = None) -> None:
        super().__init__(status, message, retry_after)
        self.status = status
        self.message = message
        self.retry_after = retry_after

    def __str__(self) -> str:
        return f"{self.message} ({self.status})"
