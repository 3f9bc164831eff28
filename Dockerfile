FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/cellwright \
    && /opt/cellwright/bin/pip install --no-cache-dir --constraint constraints.txt ".[cluster,postgres]"
# Compile the kernels now, so that a container starts in seconds.
ENV NUMBA_CACHE_DIR=/var/cache/cellwright
RUN /opt/cellwright/bin/python -P -c "from cellwright.engine.warmup import warm_up; warm_up()" \
    && mkdir -p /var/lib/cellwright

FROM python:3.11-slim-bookworm
COPY --from=build /opt/cellwright /opt/cellwright
COPY --from=build --chown=10001:10001 /var/cache/cellwright /var/cache/cellwright
COPY --from=build --chown=10001:10001 /var/lib/cellwright /var/lib/cellwright
# Jobs are kept in /var/lib/cellwright. It is no VOLUME, since a nameless volume would lose them with its container.
# To start, the server needs TLS and authentication, or CELLWRIGHT_INSECURE=true.
ENV PATH=/opt/cellwright/bin:$PATH \
    HOME=/tmp \
    PYTHONDONTWRITEBYTECODE=1 \
    NUMBA_CACHE_DIR=/var/cache/cellwright \
    XDG_DATA_HOME=/var/lib \
    CELLWRIGHT_LISTEN=0.0.0.0:50051
# Numba reads a cache only where it may write, and adds to it on a processor unlike the builder's.
VOLUME /var/cache/cellwright
USER 10001:10001
EXPOSE 50051 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=180s CMD ["cellwright", "health"]
CMD ["cellwright", "serve"]
