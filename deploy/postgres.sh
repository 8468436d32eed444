#!/usr/bin/env bash
# A private PostgreSQL server on loopback, for a local cluster and for tests. It runs as you, or as "postgres" if you are root.
#   postgres.sh start DIR PORT    makes the server in DIR if need be, and prints its connection string
#   postgres.sh stop DIR
#   postgres.sh crash DIR         stops it with no clean shutdown, as a power cut would
#   postgres.sh copy DIR PORT PASSWORD    makes DIR a standby of the server at that port, ready to be started
#   postgres.sh promote DIR
set -euo pipefail

usage() {
  sed -n '2,7s/^# //p' "$0" >&2
  exit 2
}

[[ $# -ge 2 ]] || usage
mkdir -p "$2"
folder=$(cd "$2" && pwd)
pg_ctl=$(command -v pg_ctl || printf '%s\n' /usr/lib/postgresql/*/bin/pg_ctl | sort -V | tail -1)
if [[ ! -x $pg_ctl ]]; then
  echo "error: PostgreSQL is not installed. On Debian or Ubuntu: apt-get install postgresql" >&2
  exit 1
fi

as_owner() {
  if [[ $EUID -eq 0 ]]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

create() {
  (umask 077 && od -An -N16 -tx1 /dev/urandom | tr -d ' \n' >"$folder/password")
  if [[ $EUID -eq 0 ]]; then chown -R postgres "$folder"; fi
  as_owner "$(dirname "$pg_ctl")/initdb" -D "$folder/data" -U emcluster -A scram-sha-256 --pwfile "$folder/password" \
    -E UTF8 --locale C --no-sync >/dev/null
}

case $1 in
  start)
    [[ $# -eq 3 ]] || usage
    [[ -d $folder/data ]] || create
    as_owner "$pg_ctl" status -D "$folder/data" >/dev/null ||
      as_owner "$pg_ctl" start -D "$folder/data" -l "$folder/log" -t 120 -s \
        -o "-p $3 -c listen_addresses=127.0.0.1 -c unix_socket_directories=''" </dev/null >&2
    echo "Host=127.0.0.1;Port=$3;Database=postgres;Username=emcluster;Password=$(cat "$folder/password")"
    ;;
  copy)
    [[ $# -eq 4 ]] || usage
    (umask 077 && echo -n "$4" >"$folder/password")
    if [[ $EUID -eq 0 ]]; then chown -R postgres "$folder"; fi
    PGPASSWORD=$4 as_owner "$(dirname "$(readlink -f "$pg_ctl")")/pg_basebackup" -h 127.0.0.1 -p "$3" -U emcluster -D "$folder/data" \
      --write-recovery-conf --checkpoint fast --no-sync
    ;;
  promote) as_owner "$pg_ctl" promote -D "$folder/data" -t 120 -s ;;
  stop) as_owner "$pg_ctl" stop -D "$folder/data" -m fast -s ;;
  crash) as_owner "$pg_ctl" stop -D "$folder/data" -m immediate -s ;;
  *) usage ;;
esac
