# Two replicas on one PostgreSQL, behind a proxy at http://localhost:4010.
#
#   docker build -t specimen .
#   export SPECIMEN_ADMIN_TOKEN=$(openssl rand -hex 32) POSTGRES_PASSWORD=$(openssl rand -hex 16)
#   docker compose -f docker/hosting/compose.yaml up
name: specimen

x-replica: &replica
  image: specimen
  pull_policy: never
  command: [serve]
  init: true
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 20s
  environment:
    SPECIMEN_ADMIN_TOKEN: ${SPECIMEN_ADMIN_TOKEN:?Set it to a long random text}
    SPECIMEN_DATABASE_URL: postgres://specimen:${POSTGRES_PASSWORD:?Set it to a long random text}@postgres/specimen
  depends_on:
    postgres: { condition: service_healthy }

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: specimen
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to a long random text}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      # Over TCP, since the server that sets the database up listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=specimen]
      interval: 2s
      retries: 30

  replica-1: *replica
  replica-2: *replica

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ['127.0.0.1:4010:4010']
    volumes: [./Caddyfile:/etc/caddy/Caddyfile:ro]
    depends_on: [replica-1, replica-2]

volumes:
  postgres:
