# docker compose up                      the service: gRPC on 127.0.0.1:50051, HTTP on 127.0.0.1:8080
# docker compose --profile cluster up    also a Dask cluster, and a service that uses it on ports 50052 and 8081
# docker compose --profile postgres up   also PostgreSQL, and two replicas that share its jobs on 8082 and 8083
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
  CELLWRIGHT_HTTP_LISTEN: 0.0.0.0:8080

x-replica: &replica
  <<: *container
  profiles: [postgres]
  environment:
    <<: *settings
    CELLWRIGHT_DATABASE: postgresql://cellwright@postgres:5432/cellwright
  networks: [default, database]
  depends_on: { postgres: { condition: service_healthy } }

services:
  cellwright:
    <<: *container
    environment: *settings
    volumes: [kernels:/var/cache/cellwright, jobs:/var/lib/cellwright]
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080", "127.0.0.1:9464:9464"]

  replica-1:
    <<: *replica
    ports: ["127.0.0.1:50053:50051", "127.0.0.1:8082:8080", "127.0.0.1:9466:9464"]

  replica-2:
    <<: *replica
    ports: ["127.0.0.1:50054:50051", "127.0.0.1:8083:8080", "127.0.0.1:9467:9464"]

  postgres:
    image: postgres:15-bookworm
    profiles: [postgres]
    environment:
      POSTGRES_USER: cellwright
      # Only the replicas are on its network. Before publishing its port, replace this with POSTGRES_PASSWORD.
      POSTGRES_HOST_AUTH_METHOD: trust
    volumes: [postgres:/var/lib/postgresql/data]
    networks: [database]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cellwright]
      interval: 2s
      retries: 30

  cellwright-cluster:
    <<: *container
    profiles: [cluster]
    environment:
      <<: *settings
      CELLWRIGHT_SCHEDULER: tcp://scheduler:8786
    volumes: [kernels:/var/cache/cellwright, cluster-jobs:/var/lib/cellwright]
    ports: ["127.0.0.1:50052:50051", "127.0.0.1:8081:8080", "127.0.0.1:9465:9464"]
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
  database: { internal: true }

volumes:
  kernels:
  jobs:
  cluster-jobs:
  postgres:
