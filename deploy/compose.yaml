# One broker and any number of workers, on one machine:
#   export ROUTESEQ_NATS_TOKEN=$(openssl rand -hex 16)
#   docker compose -f deploy/compose.yaml up --build --scale worker=4
# With the same token in its environment, `routeseq send` then works from the host.

services:
  broker:
    image: nats:2-alpine
    command: ["--jetstream", "--store_dir", "/data", "--http_port", "8222", "--auth", "${ROUTESEQ_NATS_TOKEN:?set it to a secret}"]
    ports:
      - "127.0.0.1:4222:4222"
    volumes:
      - streams:/data
    healthcheck:
      test: ["CMD", "wget", "-q", "--spider", "http://127.0.0.1:8222/healthz"]
      interval: 5s
    restart: unless-stopped

  worker:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      ROUTESEQ_NATS_URL: nats://broker:4222
      ROUTESEQ_NATS_TOKEN: ${ROUTESEQ_NATS_TOKEN:?set it to a secret}
      ROUTESEQ_SLOTS: "2"
    # Each slot may use a core and 512 MiB.
    cpus: 2
    mem_limit: 2g
    # The worker's own grace period of 20 s, and time to hand jobs back.
    stop_grace_period: 30s
    depends_on:
      broker:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

volumes:
  streams:
