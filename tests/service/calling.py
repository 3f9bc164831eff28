"""Shorthands for the server's tests."""

import contextlib

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from cellwright.v1.service_pb2 import SolveRequest
from cellwright.v1.service_pb2_grpc import CellDesignServiceStub

from support.servers import Server


def scripted_server(*flags, **options):
    return Server("--workers", 1, "--quick-workers", 0, *flags, module="service.scripted", **options)


def scripted(action, folder=""):
    return SolveRequest(label=action, problem={"name": str(folder)})


def channel_to(server):
    return grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)])


@contextlib.contextmanager
def plain_stub(server):
    """The generated client, with gRPC's default settings."""
    with channel_to(server) as channel:
        yield CellDesignServiceStub(channel)


def reason_of(call):
    """Return the name of the status that the call fails with, and the reason in its details."""
    with pytest.raises(grpc.RpcError) as caught:
        call()
    info = error_details_pb2.ErrorInfo()
    assert rpc_status.from_call(caught.value).details[0].Unpack(info)
    return caught.value.code().name, info.reason


def points(result):
    values = (design.objectives for design in result.designs)
    return [[round(value, 6) for value in (-v.similarity, v.cost, v.time, v.investment)] for v in values]


def form(*parts):
    """Return the body and the headers of a form. Each part is its name, its file's name or None, and its bytes."""
    body = b""
    for name, filename, data in parts:
        disposition = f'form-data; name="{name}"' + ("" if filename is None else f'; filename="{filename}"')
        body += f"--boundary\r\nContent-Disposition: {disposition}\r\n\r\n".encode() + data + b"\r\n"
    return body + b"--boundary--\r\n", {"Content-Type": "multipart/form-data; boundary=boundary"}
