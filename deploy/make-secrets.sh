#!/usr/bin/env bash
# Writes what a cluster must keep secret into a folder, unless it is there already: the API key and the database's password
# in secrets.env, and the certificate by which nodes know each other, with its key, in cluster.pem.
set -euo pipefail

folder=${1:-$(dirname "$0")/secrets}
umask 077
mkdir -p "$folder"
chmod 700 "$folder"

if [[ ! -f $folder/secrets.env ]]; then
  password=$(openssl rand -hex 24)
  printf '%s\n' "EMCLUSTER_API_KEY=$(openssl rand -hex 24)" "POSTGRES_PASSWORD=$password" "PGPASSWORD=$password" >"$folder/secrets.env"
fi

if [[ ! -f $folder/cluster.pem ]]; then
  pem=$(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 3650 -subj /CN=emcluster \
    -addext extendedKeyUsage=serverAuth,clientAuth -keyout /dev/stdout 2>/dev/null)
  echo "$pem" >"$folder/cluster.pem"

  # The folder keeps other users out; a container's user must be able to read the file once it is mounted.
  chmod 644 "$folder/cluster.pem"
fi
