# SagaLedger with PostgreSQL and RabbitMQ, for one machine. Every port is published on loopback only.
# It needs two passwords of your own. They go into URIs, so keep to letters and digits:
#   printf 'POSTGRES_PASSWORD=%s\nRABBITMQ_PASSWORD=%s\n' $(openssl rand -hex 16) $(openssl rand -hex 16) > .env
services:
  postgres:
    image: postgres:17
    # Parallel queries and vacuums need more than Docker's 64 MB.
    shm_size: 1gb
    environment:
      POSTGRES_USER: sagaledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env, as the top of docker-compose.yml shows}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the image's first, temporary server listens on a socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=sagaledger"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  rabbitmq:
    image: rabbitmq:4
    # The broker keeps its data under its host name.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: sagaledger
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?set it in .env, as the top of docker-compose.yml shows}
    ports: ["127.0.0.1:5672:5672"]
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5672"]
      interval: 2s
      retries: 60
    restart: unless-stopped

  sagaledger:
    build: .
    environment:
      POSTGRES_URI: postgresql://sagaledger:${POSTGRES_PASSWORD}@postgres/sagaledger
      RABBITMQ_URI: amqp://sagaledger:${RABBITMQ_PASSWORD}@rabbitmq
      # The container listens on all of its own addresses, but its port is published on loopback alone.
      ALLOW_ANONYMOUS: "true"
    ports: ["127.0.0.1:3068:3068"]
    depends_on:
      postgres: { condition: service_healthy }
      rabbitmq: { condition: service_healthy }
    stop_grace_period: 40s
    restart: unless-stopped

volumes:
  postgres:
  rabbitmq:
