"""The phase scan and four linear programmes of gds-currents in SciPy, on the profiles of a table. Prints its CPU time a set."""
import json
import os
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np
from scipy.optimize import linprog, nnls

X_EDGES, Z_EDGES, STATIONS = np.linspace(0, 80e3, 33), np.linspace(0, 40e3, 33), 21


def kernel(stations):
    """Bx, then Bz, in nT for 1 A in each cell."""
    u, z = X_EDGES[None, None, :] - stations[:, None, None], Z_EDGES[None, :, None]
    log = np.log(np.maximum(np.hypot(u, z), 1e-30))
    corners = np.concatenate([-u * log - z * np.arctan2(u, z), z * log + abs(u) * np.arctan2(z, abs(u))])
    return 200 / (2500 * 1250) * np.diff(np.diff(corners, axis=1), axis=2).reshape(len(corners), -1)


def sparse_model(matrix, data, costs):
    rows, columns = matrix.shape
    equations = dict(A_eq=np.hstack([matrix, np.eye(rows), -np.eye(rows)]), b_eq=data, method="highs")
    misfit = np.r_[np.zeros(columns), np.ones(2 * rows)]
    budget = max(0.8 * rows, 1.2 * linprog(misfit, **equations).fun)
    return linprog(np.r_[costs / costs.mean(), np.zeros(2 * rows)], A_ub=[misfit], b_ub=[budget], **equations).x[:columns]


def invert(unit_fields, rows):
    errors = np.r_[rows["bx_error"], rows["bz_error"]]
    data = np.r_[rows["bx_re"] + 1j * rows["bx_im"], rows["bz_re"] + 1j * rows["bz_im"]] / errors
    lengths = np.linalg.norm(unit_fields / errors[:, None], axis=0)
    matrix = unit_fields / errors[:, None] / lengths
    costs = np.repeat(2 / (Z_EDGES[1:] + Z_EDGES[:-1]), 32) / lengths
    turns = np.exp(1j * np.radians(np.arange(0, 360, 5)))
    misfits = np.array([nnls(matrix, (data / turn).real)[1] ** 2 for turn in turns])
    turn = turns[np.argmin(misfits + np.roll(misfits, -18))]
    return turn * (sparse_model(matrix, (data / turn).real, costs) + 1j * sparse_model(matrix, (data / turn).imag, costs)) / lengths


sets = np.genfromtxt(sys.argv[1], delimiter=",", names=True).reshape(-1, STATIONS)
shared = kernel(sets[0]["x"])
invert(shared, sets[0])
start = time.process_time()
totals = [abs(invert(shared, rows)).sum() for rows in sets]
print(json.dumps({"secondsPerSet": (time.process_time() - start) / len(sets), "totals": totals}))
