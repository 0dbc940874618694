# One house. `make up` generates the secrets that this file names, and starts it: see docs/deployment.md.

x-backstop: &backstop
  image: ${BACKSTOP_IMAGE:-backstop-ccp}
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-logging: &logging
  driver: json-file
  options: {max-size: 20m, max-file: "5"}

x-service: &service
  <<: *backstop
  build: {context: ., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 30s
  logging: *logging
  depends_on:
    redis: {condition: service_healthy}
  environment:
    BACKSTOP_BATCH_SIZE: ${BACKSTOP_BATCH_SIZE:-}
    BACKSTOP_LOG_LEVEL: ${BACKSTOP_LOG_LEVEL:-}
    BACKSTOP_STUCK_SECONDS: ${BACKSTOP_STUCK_SECONDS:-}
    BACKSTOP_METRICS_HOST: 0.0.0.0
    BACKSTOP_METRICS_PORT: "9464"
  ports: ["127.0.0.1::9464"]

x-health: &health
  interval: 15s
  timeout: 15s
  retries: 2
  start_period: 60s

services:
  redis:
    image: redis:7
    command: [redis-server, /etc/backstop/redis.conf]
    user: redis
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    logging: *logging
    ports: ["127.0.0.1:${BACKSTOP_REDIS_PORT-6379}:6379"]
    volumes:
      - redis:/data
      - ./deploy/redis.conf:/etc/backstop/redis.conf:ro
      - ${BACKSTOP_SECRETS:-./deploy/secrets}/server:/etc/backstop/acl:ro
    healthcheck:
      # The probe has no password, so a refusal is the answer of a server that is up and locked.
      test: [CMD-SHELL, redis-cli ping | grep -q NOAUTH]
      interval: 2s
      timeout: 5s
      retries: 15

  intake:
    <<: *service
    command: [serve, intake]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.intake.env
    volumes: ["intake:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, intake]

  membership:
    <<: *service
    command: [serve, membership]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.membership.env
    volumes: ["membership:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, membership]

  contribution:
    <<: *service
    command: [serve, contribution]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.contribution.env
    volumes: ["contribution:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, contribution]

  allocation:
    <<: *service
    command: [serve, allocation]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.allocation.env
    volumes: ["allocation:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, allocation]

  cclf:
    <<: *service
    command: [serve, cclf]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.cclf.env
    volumes: ["cclf:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, cclf]

  margin:
    <<: *service
    command: [serve, margin]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.margin.env
    volumes: ["margin:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, margin]

  notifications:
    <<: *service
    command: [serve, notifications]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.notifications.env
    volumes: ["notifications:/var/lib/backstop"]
    healthcheck:
      <<: *health
      test: [CMD, backstop, health, notifications]

  # Inside a container it listens beyond loopback, so it needs OpenID Connect. `make up` starts it if that is set.
  web:
    <<: *service
    profiles: [web]
    command: [web, --host, 0.0.0.0, --port, "8470"]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.web.env
    environment:
      - BACKSTOP_LOG_LEVEL
      - BACKSTOP_WEB_URL
      - BACKSTOP_WEB_SESSION_MINUTES
      - BACKSTOP_OIDC_ISSUER
      - BACKSTOP_OIDC_CLIENT_ID
      - BACKSTOP_OIDC_CLIENT_SECRET
      - BACKSTOP_OIDC_SCOPES
      - BACKSTOP_OIDC_CLAIM
      - BACKSTOP_OIDC_OPERATIONS
      - BACKSTOP_OIDC_MEMBER_PREFIX
    ports: ["127.0.0.1:${BACKSTOP_WEB_PORT:-8470}:8470"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8470/health')"]

  # These two run only on demand: `deploy/console [--as NAME] VERB` and `deploy/console --admin VERB`.
  console:
    <<: *backstop
    profiles: [console]
    command: [status]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/${BACKSTOP_HOUSE:-ficc}.${BACKSTOP_LOGIN:-operator}.env
    # Only here, and only if set: no service ever holds a private key or its passphrase.
    environment: [BACKSTOP_KEY_PASSPHRASE]

  admin:
    <<: *backstop
    profiles: [console]
    env_file: ${BACKSTOP_SECRETS:-./deploy/secrets}/backstop-admin.env
    environment:
      BACKSTOP_HOUSE: ${BACKSTOP_HOUSE:-ficc}

volumes:
  redis:
  intake:
  membership:
  contribution:
  allocation:
  cclf:
  margin:
  notifications:
