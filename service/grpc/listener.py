"""The gRPC server, with health and reflection."""

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from cellwright.engine.connections import Address
from cellwright.service import sockets
from cellwright.service.access import read_tls
from cellwright.service.backend import Backend
from cellwright.service.grpc import design_service, job_service
from cellwright.service.grpc.token_check import TokenCheck
from cellwright.service.settings import MIB

_SERVICES = (design_service.SERVICE, job_service.SERVICE)
# Replies that are under way have been waited for already, and a watcher of health would never leave.
_LAST_SEND_SECONDS = 1.0


class GrpcListener:
    def __init__(self, backend: Backend, address: Address) -> None:
        settings, calls = backend.settings, backend.calls
        token, methods = settings.access.token, [method.name for service in _SERVICES for method in service.methods]
        self._server = grpc.aio.server(
            handlers=[design_service.handler(calls), job_service.handler(calls, backend.jobs)],
            interceptors=[] if token is None else [TokenCheck(token, calls, methods)],
            options=[
                # Otherwise a second server would share the port in silence.
                ("grpc.so_reuseport", 0),
                ("grpc.max_receive_message_length", settings.limits.request_mib * MIB),
                # Pings find a caller that vanished without closing its connection, so that its call ends.
                ("grpc.keepalive_time_ms", 30_000),
                ("grpc.http2.max_pings_without_data", 0),
                ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
                ("grpc.keepalive_permit_without_calls", 1),
            ],
        )
        self._health = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        names = [*(service.full_name for service in _SERVICES), health.SERVICE_NAME, reflection.SERVICE_NAME]
        reflection.enable_server_reflection(names, self._server)
        self.address = Address(address.host, self._bind(address, read_tls(settings.access)))

    async def start(self) -> None:
        await self.set_serving(False)
        await self._server.start()

    async def set_serving(self, serving: bool) -> None:
        answers = health_pb2.HealthCheckResponse
        for name in ("", *(service.full_name for service in _SERVICES)):
            await self._health.set(name, answers.SERVING if serving else answers.NOT_SERVING)

    async def stop(self) -> None:
        await self._server.stop(_LAST_SEND_SECONDS)

    def _bind(self, address: Address, tls: tuple[tuple[bytes, bytes], bytes | None] | None) -> int:
        # gRPC does not say why it cannot bind, and is content with one of a name's addresses when another is taken.
        for probe in sockets.bind(address, "--listen"):
            probe.close()
        try:
            if tls is None:
                return self._server.add_insecure_port(str(address))
            identity, authorities = tls
            credentials = grpc.ssl_server_credentials([identity], authorities, authorities is not None)
            return self._server.add_secure_port(str(address), credentials)
        except RuntimeError as error:
            raise sockets.cannot_listen(address, "--listen", error) from None
