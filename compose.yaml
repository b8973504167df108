# Untested: this file has not been run yet.
# POSTGRES_PASSWORD=$(openssl rand -hex 24), kept in .env, then: docker compose up
services:
  sextant:
    build: .
    command: [start, --network, '${SEXTANT_NETWORK:-testnet}']
    environment:
      DATABASE_URL: postgres://sextant:${POSTGRES_PASSWORD:?set it in .env}@postgres/sextant
    ports: ['127.0.0.1:4000:4000']
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4000/health').then((r) => process.exit(r.ok ? 0 : 1))"]
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    command: postgres -c jit=off -c shared_buffers=1GB -c max_wal_size=4GB -c max_locks_per_transaction=512
    environment:
      POSTGRES_USER: sextant
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
    shm_size: 256mb
    restart: unless-stopped
    volumes: [postgres:/var/lib/postgresql]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=sextant]
      interval: 2s
      retries: 30

volumes:
  postgres:
