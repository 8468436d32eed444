#!/usr/bin/env bash
# The Compose file's cluster as local processes on loopback: PostgreSQL and three nodes, with a key and mutual TLS.
# Ctrl-C stops it; jobs are kept in DIR, and carry on at the next start.
#   local-cluster.sh [DIR]
# NODES (3), HTTP_PORT (8081), SILO_PORT (11111) and DATABASE_PORT (5439) change the layout; EMCLUSTER_* reach every node.
set -euo pipefail

deploy=$(cd "$(dirname "$0")" && pwd)
folder=${1:-${TMPDIR:-/tmp}/emcluster-cluster-$EUID}
emcluster=${EMCLUSTER:-$deploy/../emcluster}
nodes=()

stop() {
  trap '' INT TERM
  if ((${#nodes[@]})); then kill "${nodes[@]}" 2>/dev/null || true; fi
  wait
  "$deploy/postgres.sh" stop "$folder/postgres"
}

await_node() {
  until grep -q 'is serving' "$folder/node$1.log"; do
    if ! kill -0 "${nodes[$1 - 1]}" 2>/dev/null; then
      cat "$folder/node$1.log" >&2
      exit 1
    fi
    sleep 0.2
  done
}

"$emcluster" --version >/dev/null
mkdir -p "$folder"
if [[ ! -O $folder ]]; then
  echo "error: $folder belongs to another user. Name another folder." >&2
  exit 1
fi

"$deploy/make-secrets.sh" "$folder/secrets"
key=$(sed -n 's/^EMCLUSTER_API_KEY=//p' "$folder/secrets/secrets.env")
database=$("$deploy/postgres.sh" start "$folder/postgres" "${DATABASE_PORT:-5439}")
trap stop EXIT
trap 'exit 0' INT TERM

urls=
for ((node = 1; node <= ${NODES:-3}; node++)); do
  url=http://127.0.0.1:$((${HTTP_PORT:-8081} + node - 1))
  urls+=${urls:+,}$url
  : >"$folder/node$node.log"
  EMCLUSTER_API_KEY=$key EMCLUSTER_DATABASE=$database "$emcluster" serve --urls "$url" \
    --silo-port $((${SILO_PORT:-11111} + node - 1)) --cluster-certificate "$folder/secrets/cluster.pem" >>"$folder/node$node.log" 2>&1 &
  nodes+=($!)
done

for ((node = 1; node <= ${#nodes[@]}; node++)); do await_node $node; done
(umask 077 && echo "export EMCLUSTER_SERVER=$urls EMCLUSTER_API_KEY=$key" >"$folder/secrets/client.sh")
echo "The cluster is serving at $urls (processes ${nodes[*]}; logs in $folder)."
echo "To use it from another shell: source $folder/secrets/client.sh"
wait
