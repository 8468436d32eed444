"""Runs EmCluster jobs, on this machine or a cluster, and gives their tables as pandas frames."""
from .cluster import Cluster, RemoteJob
from .errors import EmClusterError, InputError, JobWarning
from .local import run
from .results import Results

__all__ = ["Cluster", "EmClusterError", "InputError", "JobWarning", "RemoteJob", "Results", "run"]
