# PostgreSQL and three nodes. Run deploy/make-secrets.sh once, then: docker compose -f deploy/compose.yaml up --build
name: emcluster

x-node: &node
  build: { context: .., dockerfile: deploy/Dockerfile }
  env_file: secrets/secrets.env
  secrets: [cluster.pem]
  depends_on:
    postgres: { condition: service_healthy }
  restart: unless-stopped
  stop_grace_period: 60s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  # The image has no curl.
  healthcheck:
    test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/8080 && printf "GET /readyz HTTP/1.0\r\n\r\n" >&3 && grep -q "200 OK" <&3']
    interval: 10s
    start_period: 60s

x-environment: &environment
  # The password is PGPASSWORD, in secrets.env.
  EMCLUSTER_DATABASE: Host=postgres;Database=emcluster;Username=emcluster
  EMCLUSTER_CLUSTER_CERTIFICATE: /run/secrets/cluster.pem

services:
  postgres:
    image: postgres:17
    env_file: secrets/secrets.env
    environment: { POSTGRES_USER: emcluster, POSTGRES_DB: emcluster }
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, emcluster]
      interval: 2s
      retries: 30

  node1:
    <<: *node
    environment: { <<: *environment, EMCLUSTER_SILO_ADDRESS: node1 }
    ports: ["127.0.0.1:8081:8080"]

  node2:
    <<: *node
    environment: { <<: *environment, EMCLUSTER_SILO_ADDRESS: node2 }
    ports: ["127.0.0.1:8082:8080"]

  node3:
    <<: *node
    environment: { <<: *environment, EMCLUSTER_SILO_ADDRESS: node3 }
    ports: ["127.0.0.1:8083:8080"]

secrets:
  cluster.pem: { file: secrets/cluster.pem }

volumes:
  database:
