#!/usr/bin/env bash
# Stores what a release leaves behind, as an archive that every later release must open:
#   store-release.sh COMMAND ARCHIVE.zip      COMMAND is that release's emcluster
# The archive holds the jobs with their data; a server's database with each job finished and interrupted; the hashes of the files
# that the server gave; each job's interrupted checkpoint; and one result folder.
set -euo pipefail
emcluster=$(realpath "$1")
archive=$(realpath "$2")
here=$(cd "$(dirname "$0")" && pwd)
examples=$here/../../../examples
work=$(mktemp -d)
server=
trap 'if [[ $server ]]; then kill $server; fi; rm -rf "$work"' EXIT
cd "$work"

run() { "$emcluster" "$@" >/dev/null || (($? == 3)); }
sql() { sqlite3 -cmd '.timeout 10000' data/emcluster.db "$1"; }

cp -r "$here/jobs" .
names=$(basename -s .json jobs/*.json)
grep -E '^(station|A-0[1-4],)' "$examples/invert-csamt/soundings.csv" >jobs/csamt.csv
cp "$examples/gds-two-currents/profiles.csv" jobs
for station in REF C; do zcat "$examples/gds-array/$station.csv.gz" | sed -n 1,720p >jobs/$station.csv; done
run run jobs/flat.json -o results
cp results/fields.csv jobs
run run "$examples/mt-anticline/job.json" -o mt
awk -F, 'NR == 1 || ($3 % 1000 == 0 && $3 * $3 <= 4e6 && $9 ~ /^(100|10|1)$/ && $10 == "yx")' mt/soundings.csv >jobs/mt.csv

# A second link keeps the checkpoint that a run removes. Its last third is then cut off, as by a power cut.
mkdir checkpoints
for name in $names; do
  mkdir -p "embedded/$name/.emcluster"
  touch "checkpoints/$name"
  ln "checkpoints/$name" "embedded/$name/.emcluster/checkpoint"
  run run "jobs/$name.json" -o "embedded/$name"
  truncate -s $(($(stat -c %s "checkpoints/$name") * 2 / 3)) "checkpoints/$name"
done

"$emcluster" serve --urls http://127.0.0.1:0 --data data --threads 1 >log 2>&1 &
server=$!
until url=$(grep -o 'http://[0-9.:]*' log); do sleep 0.2; done
for name in $names; do
  id=$("$emcluster" run "jobs/$name.json" --detach --server "$url")
  run jobs fetch "$id" -o "served/$id" --server "$url"
  echo "$name $id" >>finished
done
(cd served && sha256sum -- */*) >served.sha256

# From here no job may end. Each is caught as it starts to write, and loses the later half of its last round.
sql "CREATE TRIGGER hold BEFORE UPDATE OF finished ON emcluster_jobs BEGIN SELECT RAISE(IGNORE); END"
for name in $names; do
  id=$("$emcluster" run "jobs/$name.json" --detach --server "$url")
  until [[ $(sql "SELECT count(*) FROM emcluster_chunks WHERE job = '$id' AND file LIKE '%/summary.json'") != 0 ]]; do sleep 0.2; done
  echo "$name $id" >>interrupted
done
kill -9 $server
wait $server || true
server=
sql "DROP TRIGGER hold;
  DELETE FROM emcluster_chunks WHERE file <> 'upload' AND job IN (SELECT id FROM emcluster_jobs WHERE finished IS NULL);
  DELETE FROM emcluster_pieces WHERE (job, round, grp) IN (
    SELECT job, round, grp FROM emcluster_pieces AS piece
    WHERE round = (SELECT max(round) FROM emcluster_pieces WHERE job = piece.job)
      AND 2 * grp > (SELECT max(grp) FROM emcluster_pieces WHERE job = piece.job AND round = piece.round));
  VACUUM"

mv data/emcluster.db .
rm -f "$archive"
zip -q -9 -r -X "$archive" jobs checkpoints results emcluster.db finished interrupted served.sha256
