# Runs a cohort:  COHORT=/path/to/shards docker compose up --scale worker=4
# docs/operations.md explains the variables. The fault test takes its commands and environments from this file.

x-clusterseg: &clusterseg
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # The script starts a process again after a crash, so the containers need no restart policy.
  entrypoint: [until-complete]
  restart: "no"
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # Makes the certificates and the database's password on the first start, and gives each service only its own.
  setup:
    <<: *clusterseg
    entrypoint: [first-start]
    command: /secrets/coordinator /secrets/worker /secrets/database
    volumes:
      - coordinator-secrets:/secrets/coordinator
      - worker-secrets:/secrets/worker
      - database-secrets:/secrets/database
    network_mode: none

  database:
    image: ${POSTGRES_IMAGE:-postgres:15}
    environment:
      POSTGRES_USER: clusterseg
      POSTGRES_DB: clusterseg
      POSTGRES_PASSWORD_FILE: /secrets/database/password
      # The image's default differs between versions, and 18 refuses a mount at the older one.
      PGDATA: /var/lib/journal
    volumes:
      - journal:/var/lib/journal
      - database-secrets:/secrets/database:ro
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=clusterseg]
      interval: 5s
      retries: 24
    networks: [journal]
    depends_on:
      setup:
        condition: service_completed_successfully
    restart: unless-stopped

  coordinator:
    <<: *clusterseg
    command: run /data --out /results ${OPTIONS:-}
    environment:
      CLUSTERSEG_WORKERS: "0"
      CLUSTERSEG_LISTEN: 0.0.0.0:7440
      CLUSTERSEG_ADVERTISE: coordinator:7440
      CLUSTERSEG_TLS: /secrets/coordinator
      # The database has no TLS. It shares an internal network with the coordinator alone.
      CLUSTERSEG_JOURNAL: postgresql://clusterseg@database:5432/clusterseg?sslmode=disable&passfile=/secrets/coordinator/pgpass
    volumes:
      - ${COHORT:-../examples/cohort}:/data:ro
      - ${RESULTS:-results}:/results
      - coordinator-secrets:/secrets/coordinator:ro
    # For workers on other machines:
    # ports: ["7440:7440"]
    networks: [cluster, journal]
    depends_on:
      database:
        condition: service_healthy

  worker:
    <<: *clusterseg
    command: worker
    environment:
      CLUSTERSEG_JOIN: coordinator:7440
      CLUSTERSEG_WORKERS: ${WORKER_THREADS:-1}
      CLUSTERSEG_TLS: /secrets/worker
      # For the health check alone.
      CLUSTERSEG_LISTEN: 127.0.0.1:7441
    volumes:
      - worker-secrets:/secrets/worker:ro
    mem_limit: ${WORKER_MEMORY:-4g}
    networks: [cluster]
    depends_on:
      setup:
        condition: service_completed_successfully

networks:
  cluster:
  journal:
    internal: true

volumes:
  results:
  journal:
  coordinator-secrets:
  worker-secrets:
  database-secrets:
