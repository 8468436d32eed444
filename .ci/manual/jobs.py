"""Runs the manual's JSON: whole jobs as they are, and each fragment within a job that has the rest."""
import gzip
import json
import re
import shutil

from .pages import HEADER, ROOT, record

WIRE = {"name": "tx", "type": "wire", "points": [[-250, 0], [250, 0]]}
LAYERS = [{"resistivity": 20, "thickness": 740}, {"resistivity": 600}]
RIDGE = {"interface": 1, "shape": "gaussian", "height": -20, "x": 0, "width": 800}
SURVEY = {
    "kind": "simulate",
    "earth": {"layers": LAYERS, "relief": [RIDGE]},
    "sources": [WIRE, {"name": "north", "type": "plane-wave", "azimuth": 0}, {"name": "east", "type": "plane-wave", "azimuth": 90}],
    "receivers": [{"line": "A", "from": [-1500, 4000], "to": [1500, 4000], "count": 6}],
    "periods": [0.1, 1, 300],
    "order": 1,
}
SIMULATE = {**SURVEY, "earth": {"layers": LAYERS}, "sources": [WIRE], "periods": [300], "tolerance": 0.03}
HILL = {"layers": LAYERS, "relief": [{**RIDGE, "interface": 0}]}
INVERT = {"kind": "invert", "data": "soundings.csv"}

# Where a fragment belongs, by the first pattern that it matches.
HOSTS = [
    (r'"kind"', lambda job: job),
    (r'^"(earth|encoding|noise|order|tables)"', lambda keys: {**SIMULATE, **keys}),
    (r'^"(sheet|displacementCurrents)"', lambda keys: {**SIMULATE, "earth": {"layers": LAYERS, **keys}}),
    (r'^"(blocks|cells)"', lambda keys: {**SIMULATE, "earth": {"layers": LAYERS, **keys}, "order": "auto"}),
    (r'^"(model|transmitter|lateral)"', lambda keys: {**INVERT, **keys}),
    (r'^"(dip|z)"', lambda keys: {**SIMULATE, "sources": [{"name": "tx", "type": "magnetic-dipole", "x": 0, "y": 0, **keys}]}),
    (r'"rhoA"', lambda floor: {**INVERT, "errorFloor": floor}),
    (r'"station"', lambda entry: {"kind": "gds-transfer", "data": [entry], "periods": [60]}),
    (r'"type"', lambda source: {**SIMULATE, "earth": HILL, "sources": [source, WIRE]}),
    (r'"chargeability"', lambda law: {**SIMULATE, "earth": {"layers": [{"resistivity": 100, "coleCole": law}]}}),
    (r'"resistivity"', lambda block: {**SIMULATE, "earth": {"layers": LAYERS, "blocks": [block]}, "order": "auto"}),
    (r'"perOctave"', lambda frequencies: {**SIMULATE, "periods": None, "frequencies": frequencies}),
    (r'"(name|line|file)"', lambda receiver: {**SIMULATE, "receivers": [receiver]}),
]


def raster(value, cell):
    return f"ncols 2\nnrows 2\nxllcorner {-cell}\nyllcorner {2 * cell}\ncellsize {cell}\n" + f"{value} {value}\n" * 2


def supply_data(shell):
    """Simulated stand-ins for the files that samples take the reader to have."""
    folder = shell.folder
    line = (ROOT / "examples/tutorial/line1.avg").read_text("utf-8")
    shutil.copy(ROOT / "examples/clients/stations.csv", folder)
    samples = [f"{second * second % 101},{second**3 % 103},{second % 13}" for second in range(20_000)]
    for station in "BOU", "BDT":
        rows = "".join(f"{station},{second},{sample}\n" for second, sample in enumerate(samples))
        (folder / f"{station.lower()}.sec.gz").write_bytes(gzip.compress(f"station,time,bx,by,bz\n{rows}".encode()))
    for name, text in {
        "line1.avg": "$Rx.Stn".join(line.split("$Rx.Stn")[:4]),
        "line14.avg": re.sub(r"Center=(\d+):(\d+)", lambda at: f"Center={500_000 + int(at[1])}:{3_000_000 + int(at[2])}", line),
        "site4.txt": "".join(f"{sample},0,0\n" for sample in samples),
        "ground.asc": raster(5, cell=500),
        "ocean.asc": raster(100, cell=20_000),
        "bay.csv": "x,y,depth\n0,25000,10\n10000,25000,10\n0,35000,20\n10000,35000,20\n",
        "cells.csv": "x_from,x_to,top,bottom,resistivity\n,0,0,40,30\n0,50,0,40,250\n",
        "edits.csv": "station,line,source,component,frequency,used\n,,,,1,false\n",
        "survey.json": json.dumps(SURVEY),
    }.items():
        (folder / name).write_text(text)
    return shell.run("the samples' data", " && ".join([
        "./emcluster run survey.json -o survey",
        "cp survey/fields.csv .",
        """awk -F, 'NR == 1 || $8 == ""' survey/soundings.csv >soundings.csv""",
        "./emcluster convert soundings.csv survey/tippers.csv --edi edi",
        "cp -r edi edi-folder",
    ]))


def is_json(span):
    return re.match(r'\{ "|"\w+": |\[.*\{ "', span.text)


def job_round(sample):
    text = re.sub(r"(^|\s)//.*", "", sample.text).strip()
    host = next(host for pattern, host in HOSTS if re.search(pattern, text))
    job = host(json.loads(f"{{{text}}}" if text.startswith('"') else text))
    return json.dumps({key: value for key, value in job.items() if value is not None})


def check_jobs(shell, blocks, spans):
    """Runs the blocks on the shell's server, which is warm. A span is a few words, and needs only to be accepted."""
    samples = [block for block in blocks if block.language in ("json", "jsonc")] + list(filter(is_json, spans))
    for number, sample in enumerate(samples):
        try:
            (shell.folder / f"sample{number}.json").write_text(job_round(sample))
        except (StopIteration, ValueError) as error:
            record(f"{sample}: JSON with a place in HOSTS of .ci/manual/jobs.py", False, f"{sample.text}\n{error!r}")
            continue
        command = f'run -o sample{number} --server "$EMCLUSTER_URLS"' if sample.language else "check"
        shell.run(sample, f"./emcluster {command} sample{number}.json")


def check_headers(samples, folder):
    """Each list of columns is found, whole and in order, in a table that the other samples wrote or read."""
    headers = {f",{header}," for table in folder.rglob("*.csv") for header in re.findall(r"^\w.*", table.read_text("utf-8"), re.M)[:1]}
    for sample in samples:
        for columns in sample.text.split() if HEADER.fullmatch(sample.text) else []:
            record(f"{sample}: a table has {columns}", any(f",{columns}," in header for header in headers))
