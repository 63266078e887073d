# Put POSTGRES_PASSWORD, and any setting from docs/hosting.md, in a file named .env beside this one:
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" >> .env
#   docker compose up --detach
# Put single quotes around a value that holds a $, or Compose expands it.
name: evenhand

x-evenhand: &evenhand
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s # to answer the requests in hand
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: ${DATABASE_URL:-postgres://evenhand:${POSTGRES_PASSWORD}@postgres/evenhand}
    REDIS_URL: ${REDIS_URL:-redis://redis:6379/0}
    EVENHAND_DATA: /data # anywhere else would be outside the volume, and lost with the container
    EVENHAND_SITE_URL: ${EVENHAND_SITE_URL:-http://localhost:8000}
    EVENHAND_ALLOWED_HOSTS: web ${EVENHAND_ALLOWED_HOSTS:-}
  volumes:
    - data:/data # photos, and the secret key that is made on first start
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 60s

services:
  web:
    <<: *evenhand
    command: [evenhand, serve, --only, web, --host, 0.0.0.0, --web, "2"]
    ports:
      - 127.0.0.1:8000:8000 # for a TLS proxy on this machine
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://127.0.0.1:8000/healthz?check=database")

  # Solves, sends mail and runs the periodic tick. More: docker compose up --detach --scale worker=4
  worker:
    <<: *evenhand
    command: [evenhand, serve, --only, worker]
    deploy:
      replicas: 2
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://web:8000/healthz")

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: evenhand
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a random password of letters and digits in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, evenhand]

  # Keeps nothing on disk: whatever it loses is sent again from the database.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *health
      test: [CMD, redis-cli, ping]

volumes:
  data:
  postgres:
