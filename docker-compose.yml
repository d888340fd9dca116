# Needs POSTGRES_PASSWORD, REDIS_PASSWORD and OMEGAPLAN_TOKEN in a file called .env.
# The passwords go into URLs, so use letters and digits only. See docs/howto/several-machines.md.

x-omegaplan: &omegaplan
  # No image name: services that build one tag at the same time can race. They still share all layers.
  build: .
  init: true
  restart: unless-stopped
  environment: &urls
    OMEGAPLAN_DATABASE_URL: postgresql://omegaplan:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/omegaplan
    OMEGAPLAN_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-checks: &checks
  interval: 30s
  timeout: 20s
  start_period: 30s

services:
  postgres:
    image: postgres:16
    user: postgres
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=512MB, -c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: omegaplan
      POSTGRES_DB: omegaplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    ports: ["127.0.0.1:5432:5432"]
    healthcheck:
      # Over TCP, because the image's first, temporary server listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, omegaplan]
      interval: 5s
      retries: 20

  # Redis saves nothing: the workers refill it from SQL.
  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:6379:6379"]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      retries: 20

  migrate:
    <<: *omegaplan
    command: [omegaplan, db, upgrade]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  # Scale with: docker compose up --detach --scale worker=4
  worker:
    <<: *omegaplan
    command: [omegaplan, worker, --concurrency, "${WORKER_CONCURRENCY:-2}"]
    stop_grace_period: 30s
    healthcheck:
      <<: *checks
      test: [CMD, omegaplan, doctor, --check, broker, --check, workers]

  scheduler:
    <<: *omegaplan
    command: [omegaplan, scheduler]
    volumes: ["${JOB_LISTS:-./examples}:/lists:ro"]
    healthcheck:
      <<: *checks
      test: [CMD, omegaplan, doctor, --check, database]

  pages:
    <<: *omegaplan
    command: [omegaplan, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *urls
      OMEGAPLAN_TOKEN: ${OMEGAPLAN_TOKEN:?set it in .env}
      # Set it to true in .env to let whoever has the token submit, delete and fire plans.
      OMEGAPLAN_WRITABLE: "${OMEGAPLAN_WRITABLE:-false}"
    volumes: ["${JOB_LISTS:-./examples}:/lists:ro"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checks
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]

volumes:
  database:
