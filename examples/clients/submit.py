#!/usr/bin/env python3
"""Runs a job on the cluster that EMCLUSTER_SERVER names, with the standard library alone, and prints its sounding curve."""
import csv
import json
import os
import sys
import time
import urllib.error
import urllib.request

JOBS = os.environ["EMCLUSTER_SERVER"].split(",")[0] + "/v1/jobs"
HEADERS = {"Authorization": "Bearer " + os.environ.get("EMCLUSTER_API_KEY", ""), "Content-Type": "application/json"}


def api(path, body=None):
    request = urllib.request.Request(JOBS + path, body and json.dumps(body).encode(), HEADERS)
    try:
        with urllib.request.urlopen(request) as response:
            return response.read().decode()
    except urllib.error.HTTPError as problem:
        sys.exit(json.load(problem)["detail"])


job = json.loads(api("", {
    "kind": "simulate",
    "earth": {"layers": [{"resistivity": 20, "thickness": 400}, {"resistivity": 600}]},
    "sources": [{"name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]]}],
    "receivers": [{"name": "s1", "x": 0, "y": 4000}],
    "frequencies": [1, 8, 64, 512],
}))
while job["state"] in ("queued", "running"):
    time.sleep(0.5)
    job = json.loads(api(f"/{job['id']}"))

for row in csv.DictReader(api(f"/{job['id']}/files/soundings.csv").splitlines()):
    print(row["frequency"], row["component"], row["rho_a"], row["phase"])
