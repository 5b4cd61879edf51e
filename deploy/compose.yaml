# One machine: `driftstack serve`, PostgreSQL and Redis. docs/deploying.md says how to write .env.
name: driftstack

services:
  driftstack:
    image: driftstack-browser
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      target: browser
    command: [driftstack, serve]
    environment:
      DRIFTSTACK_SITE__URL: ${SITE_URL:?set it in .env}
      DRIFTSTACK_DATABASE__URL: postgres://driftstack:${POSTGRES_PASSWORD:?set it in .env}@postgres/driftstack
      DRIFTSTACK_REDIS__URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis
      DRIFTSTACK_MAIL__FROM: ${MAIL_FROM:?set it in .env}
      DRIFTSTACK_MAIL__SMTP_URL: ${SMTP_URL:?set it in .env}
      DRIFTSTACK_SECRETS__SERVICE: ${SERVICE_SECRET:?set it in .env}
      DRIFTSTACK_SECRETS__SEALING_KEYS: ${SEALING_KEYS:?set it in .env}
      DRIFTSTACK_SECRETS__AUDIT_CHAIN_KEY: ${AUDIT_CHAIN_KEY:?set it in .env}
      DRIFTSTACK_GATEWAY__TRUSTED_PROXIES: ${TRUSTED_PROXIES:-}
      DRIFTSTACK_SESSIONS__MAX_BROWSERS: "8"
      DRIFTSTACK_TELEMETRY__LOG_FORMAT: json
    # For a proxy on this machine that ends TLS.
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]
      interval: 10s
      start_period: 60s
    restart: unless-stopped
    stop_grace_period: 90s
    read_only: true
    # Git clones and browsers' files.
    volumes: ["scratch:/tmp"]
    shm_size: 1gb
    cap_drop: [ALL]
    security_opt:
      - no-new-privileges:true
      # Chromium's own sandbox needs user namespaces, which Docker's default filter refuses.
      - seccomp:unconfined

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: driftstack
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # The server that makes a new database listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=driftstack]
      interval: 5s
      start_period: 60s
    restart: unless-stopped
    shm_size: 256mb

  redis:
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    restart: unless-stopped

volumes:
  postgres:
  scratch:
