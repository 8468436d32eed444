#!/usr/bin/env bash
# Runs job.json on the cluster that EMCLUSTER_SERVER names, with curl alone, and prints its field table.
set -euo pipefail
cd "$(dirname "$0")"

jobs=${EMCLUSTER_SERVER%%,*}/v1/jobs
api() { curl --silent --show-error --fail-with-body --header @<(echo "Authorization: Bearer ${EMCLUSTER_API_KEY:-}") "$@"; }
member() { grep -o "\"$1\":\"[^\"]*" | head -1 | cut -d'"' -f4; }

id=$(api --form job=@job.json --form file=@stations.csv "$jobs" | member id)
while [[ $(api "$jobs/$id" | member state) =~ queued|running ]]; do sleep 0.5; done
api "$jobs/$id/files/fields.csv"
