"""Runs jobs on a cluster. It needs no .NET on this machine."""
import gzip
import hashlib
import os
import tempfile
import urllib.parse
import uuid
from collections.abc import Sequence
from http.client import HTTPResponse
from pathlib import Path
from typing import Any

from .errors import EmClusterError, InputError
from .jobs import Files, Job, JobSource, PathLike, content_of
from .progress import Progress, showing
from .results import Results, collect
from .transport import NotFound, Outage, Transport, multipart

UNFINISHED = "queued", "running"


class Cluster:
    """The nodes at some URLs, by default those of EMCLUSTER_SERVER, with the key of EMCLUSTER_API_KEY.

    A node that does not answer is passed over, and an outage is waited out for `patience` seconds.
    """

    def __init__(self, servers: str | Sequence[str] | None = None, key: str | None = None, patience: float = 300) -> None:
        given = servers or os.environ.get("EMCLUSTER_SERVER") or ""
        urls = given.replace(",", " ").split() if isinstance(given, str) else given
        self._transport = Transport(urls, (key or os.environ.get("EMCLUSTER_API_KEY") or "").strip(), patience)

    def run(
        self,
        job: JobSource,
        output: PathLike | None = None,
        *,
        folder: PathLike | None = None,
        files: Files | None = None,
        progress: Progress = True,
    ) -> Results:
        """As emcluster.run, on the cluster. Interrupting it ends only the waiting."""
        return self.submit(job, folder=folder, files=files).results(output, progress=progress)

    def submit(self, job: JobSource, *, folder: PathLike | None = None, files: Files | None = None) -> "RemoteJob":
        """Uploads a job with the files that it names, and returns once the cluster has stored it."""
        read = Job.of(job, folder)
        inputs = {**read.inputs(), **(files or {})}
        body, content_type = multipart(read.document, {name: content_of(file) for name, file in inputs.items()})
        status = self._transport.ask("POST", "jobs", body, {"Content-Type": content_type, "Idempotency-Key": uuid.uuid4().hex})
        return self.job(status["id"])

    def job(self, id: str) -> "RemoteJob":
        """A job that was submitted earlier."""
        return RemoteJob(self._transport, id)

    def jobs(self) -> list[dict[str, Any]]:
        """The statuses of the newest thousand jobs that the key sees."""
        return list(self._transport.ask("GET", "jobs"))


class RemoteJob:
    """A job on a cluster."""

    def __init__(self, transport: Transport, id: str) -> None:
        self.id = id
        self._transport = transport
        self._route = f"jobs/{urllib.parse.quote(id, safe='')}"

    def status(self, wait: float = 0) -> dict[str, Any]:
        """The status as the HTTP API gives it, once the job has ended or `wait` seconds, 30 at most, have passed."""
        return dict(self._transport.ask("GET", f"{self._route}?wait={min(wait, 30)}"))

    def cancel(self) -> None:
        self._transport.ask("POST", f"{self._route}/cancel")

    def delete(self) -> None:
        self._transport.ask("DELETE", self._route)

    def results(self, output: PathLike | None = None, *, progress: Progress = True) -> Results:
        """Waits for the job to end, and fetches its files. Each is checked against its size and SHA-256."""
        def fetch(folder: Path) -> None:
            self._wait(progress)
            self._transport.persist(lambda: self._fetch(self._wait(False), folder))

        return collect(output, fetch)

    def __repr__(self) -> str:
        return f"<RemoteJob {self.id}>"

    def _wait(self, progress: Progress) -> dict[str, Any]:
        with showing(progress) as report:
            while (status := self.status(wait=1))["state"] in UNFINISHED:
                report(status["progress"])
            if status["state"] == "cancelled":
                raise EmClusterError(f"Job {self.id} was cancelled.")
            if error := status["error"]:
                raise InputError(error["message"]) if error["badInput"] else EmClusterError(error["message"])
            report(1)
            return status

    def _fetch(self, status: dict[str, Any], folder: Path) -> None:
        """One attempt. The files replace earlier results only once all are whole, and never a file of the user's."""
        names = status["files"]
        if not names or any(Path(name).name != name for name in names):
            raise Outage("the node does not list this job's files")
        earlier = Results(folder).summary["files"] if (folder / "summary.json").exists() else []
        if foreign := [name for name in names if name not in earlier and (folder / name).exists()]:
            raise InputError(f"{folder / foreign[0]} is not an earlier result, and would be overwritten. Choose another folder.")

        details = {file["name"]: file for file in status.get("fileDetails", [])}
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".emcluster-", dir=folder) as staging:
            for name in names:
                self._download(Path(staging, name), details.get(name))
            for name in sorted(names, key="summary.json".__eq__):
                Path(staging, name).replace(folder / name)

    def _download(self, file: Path, detail: dict[str, Any] | None) -> None:
        def save(response: HTTPResponse) -> None:
            source = gzip.open(response) if response.headers.get("Content-Encoding") == "gzip" else response
            digest = hashlib.sha256()
            with file.open("wb") as target:
                while chunk := source.read(1 << 20):
                    digest.update(chunk)
                    target.write(chunk)
            if response.length or detail and (file.stat().st_size, digest.hexdigest()) != (detail["bytes"], detail["sha256"]):
                raise Outage(f"{file.name} arrived with the wrong size or SHA-256")

        try:
            route = f"{self._route}/files/{urllib.parse.quote(file.name)}"
            self._transport.receive(save, "GET", route, headers={"Accept-Encoding": "gzip"})
        except NotFound as error:
            # The job has changed since its status was read, and the next attempt learns how.
            raise Outage(error) from error
