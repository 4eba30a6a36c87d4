# Never run, for want of a Docker engine; `docker compose config` accepts it. See docs/operations.md.
x-planner: &planner
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://planner@database/planner
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env} # apart from the URL, so that it may hold any character
    REDIS_URL: redis://broker/0
    STOREPLANNER_SECRET_KEY: ${STOREPLANNER_SECRET_KEY:?Set it in .env}
    STOREPLANNER_URL: ${STOREPLANNER_URL:-}
    STOREPLANNER_PROXIES: ${STOREPLANNER_PROXIES:-}
    STOREPLANNER_TIME_ZONE: ${STOREPLANNER_TIME_ZONE:-}
    STOREPLANNER_NIGHTLY_HOUR: ${STOREPLANNER_NIGHTLY_HOUR:-}
    STOREPLANNER_STALE_SECONDS: ${STOREPLANNER_STALE_SECONDS:-}
    STOREPLANNER_RUNS_PER_MINUTE: ${STOREPLANNER_RUNS_PER_MINUTE:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  volumes: [backups:/home/planner/backups]
  depends_on:
    migrate: { condition: service_completed_successfully }

services:
  database:
    image: postgres:15 # as the Dockerfile's client programs
    restart: unless-stopped
    environment:
      POSTGRES_USER: planner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=planner]
      interval: 2s
      retries: 30
  broker:
    image: redis:7
    restart: unless-stopped
  migrate:
    <<: *planner
    command: storeplanner migrate
    restart: "no"
    depends_on:
      database: { condition: service_healthy }
  web:
    <<: *planner
    ports: ["127.0.0.1:8000:8000"]
  live:
    <<: *planner
    command: storeplanner worker live
  plans:
    <<: *planner
    command: storeplanner worker plans
  batches:
    <<: *planner
    command: storeplanner worker batches
  schedule:
    <<: *planner
    command: storeplanner schedule

volumes:
  backups:
  database:
