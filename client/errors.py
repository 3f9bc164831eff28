"""Failures that are not the input's fault."""


class ServiceError(RuntimeError):
    """The server could not be reached, or refused or lost the call.

    `status` is the gRPC status's name, and `reason` the server's stable code for the cause, if it gave one.
    """

    def __init__(self, status: str, message: str, retry_after: float | None = None, reason: str = "") -> None:
        super().__init__(status, message, retry_after, reason)
        self.status = status
        self.message = message
        self.retry_after = retry_after
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.message} ({self.status})"
