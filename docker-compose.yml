# See docs/server.md. The two passwords have no defaults: put them in a file `.env` beside this one.
name: blackcod

x-blackcod: &blackcod
  build: .
  restart: unless-stopped
  init: true
  environment:
    BLACKCOD_DATABASE_URL: postgresql://blackcod:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/blackcod
    BLACKCOD_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    BLACKCOD_LOG_LEVEL: info
  volumes:
    - home:/var/lib/blackcod
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  # It brings the database up to date as it starts.
  web:
    <<: *blackcod
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000  # for a proxy on this machine, which adds https
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/api/v1/health', timeout=5)"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *blackcod
    command: [worker]
    cpu_shares: 128 # an eighth of the usual, so that pages go first
    healthcheck:
      test: [CMD, blackcod, worker, --check]
      interval: 30s
      start_period: 30s

  # It holds nothing that cannot be sent again, so it keeps nothing on disk.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: blackcod
      POSTGRES_DB: blackcod
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, blackcod]
      interval: 5s

volumes:
  database:
  home:
