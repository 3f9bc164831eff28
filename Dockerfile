FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/cellwright \
    && /opt/cellwright/bin/pip install --no-cache-dir --constraint constraints.txt ".[cluster]"
# Compile the kernels now, so that a container starts in seconds.
ENV NUMBA_CACHE_DIR=/var/cache/cellwright
RUN /opt/cellwright/bin/python -P -c "from cellwright.engine.warmup import warm_up; warm_up()"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/cellwright /opt/cellwright
COPY --from=build --chown=10001:10001 /var/cache/cellwright /var/cache/cellwright
# To start, the server needs TLS and authentication, or CELLWRIGHT_INSECURE=true.
ENV PATH=/opt/cellwright/bin:$PATH \
    HOME=/tmp \
    PYTHONDONTWRITEBYTECODE=1 \
    NUMBA_CACHE_DIR=/var/cache/cellwright \
    CELLWRIGHT_LISTEN=0.0.0.0:50051
# Numba reads a cache only where it may write, and adds to it on a processor unlike the builder's.
VOLUME /var/cache/cellwright
USER 10001:10001
EXPOSE 50051
HEALTHCHECK --interval=15s --timeout=10s --start-period=180s CMD ["cellwright", "health"]
CMD ["cellwright", "serve"]
