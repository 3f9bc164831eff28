# docker compose up                      the service, on 127.0.0.1:50051
# docker compose --profile cluster up    also a Dask cluster, and a service that uses it on 127.0.0.1:50052
name: cellwright

x-container: &container
  build: .
  read_only: true
  tmpfs: [/tmp]
  volumes: [kernels:/var/cache/cellwright]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped
  # Longer than the server's drain.
  stop_grace_period: 30s

x-settings: &settings
  # The ports are published on the host's loopback alone. Before widening them, replace this with TLS and a token.
  CELLWRIGHT_INSECURE: "true"
  CELLWRIGHT_METRICS_LISTEN: 0.0.0.0:9464

services:
  cellwright:
    <<: *container
    environment: *settings
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:9464:9464"]

  cellwright-cluster:
    <<: *container
    profiles: [cluster]
    environment:
      <<: *settings
      CELLWRIGHT_SCHEDULER: tcp://scheduler:8786
    ports: ["127.0.0.1:50052:50051", "127.0.0.1:9465:9464"]
    networks: [default, dask]
    depends_on: [dask-worker]

  scheduler:
    <<: *container
    profiles: [cluster]
    command: [dask, scheduler, --host, 0.0.0.0, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    networks: [dask]
    healthcheck: { disable: true }

  dask-worker:
    <<: *container
    profiles: [cluster]
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    networks: [dask]
    depends_on: [scheduler]
    deploy: { replicas: 2 }
    healthcheck: { disable: true }

networks:
  # Whoever reaches Dask can run code on it, so its network has no way in or out.
  dask: { internal: true }

volumes:
  kernels:
