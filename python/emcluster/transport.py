"""Requests to a cluster's HTTP API, repeated while it is out of reach."""
import json
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from collections.abc import Callable, Mapping, Sequence
from http.client import HTTPException, HTTPResponse
from typing import Any, TypeVar

from .errors import EmClusterError, InputError

T = TypeVar("T")

#: Seconds of silence after which a node is given up for the next.
SILENCE = 60

#: Seconds after which an address at which nothing has ever answered is taken for a mistake.
FIRST_CONTACT = 3


class Outage(EmClusterError):
    """The same request may succeed later, or at another node."""


class NotFound(EmClusterError):
    """There is no such job or file."""


class Transport:
    """The nodes of one cluster, of which one is in use until it fails."""

    def __init__(self, servers: Sequence[str], key: str | None, patience: float) -> None:
        if not servers or any(urllib.parse.urlsplit(server).scheme not in ("http", "https") for server in servers):
            raise InputError("Give the cluster's URL, such as http://127.0.0.1:8080, or set EMCLUSTER_SERVER.")
        self._servers = [server.rstrip("/") for server in servers]
        self._key = key
        self._patience = patience
        self._reached = False

    def ask(self, method: str, route: str, body: bytes | None = None, headers: Mapping[str, str] | None = None) -> Any:
        """The JSON of the answer; None if it has none."""
        def attempt() -> Any:
            answer = self.receive(lambda response: response.read(), method, route, body, headers)
            return json.loads(answer) if answer else None

        return self.persist(attempt)

    def persist(self, attempt: Callable[[], T]) -> T:
        first_failure = None
        while True:
            for _ in range(len(self._servers)):
                try:
                    return attempt()
                except Outage as outage:
                    cause = f"Cannot use {self._servers[0]} ({outage})."
                    self._servers.append(self._servers.pop(0))
            first_failure = first_failure or time.monotonic()
            if time.monotonic() - first_failure >= (self._patience if self._reached else min(self._patience, FIRST_CONTACT)):
                raise EmClusterError(cause)
            time.sleep(0.5)

    def receive(
        self,
        read: Callable[[HTTPResponse], T],
        method: str,
        route: str,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> T:
        """One attempt at the node in use."""
        request = urllib.request.Request(f"{self._servers[0]}/v1/{route}", body, dict(headers or {}), method=method)
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        try:
            with urllib.request.urlopen(request, timeout=SILENCE) as response:
                self._reached = True
                return read(response)
        except urllib.error.HTTPError as error:
            self._reached = True
            with error:
                raise _refusal(error) from None
        except (urllib.error.URLError, HTTPException, ConnectionError, TimeoutError, EOFError) as error:
            raise Outage(getattr(error, "reason", error)) from error


def multipart(document: bytes, files: Mapping[str, bytes]) -> tuple[bytes, str]:
    """A job with its files as a request's body, and that body's type."""
    boundary = uuid.uuid4().hex
    body: list[bytes] = []
    for field, name, content in [("job", "job.json", document), *(("file", *file) for file in files.items())]:
        disposition = f"form-data; name={field}; filename*=UTF-8''{urllib.parse.quote(name, safe='')}"
        body += f"--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n".encode(), content, b"\r\n"
    return b"".join([*body, f"--{boundary}--\r\n".encode()]), f"multipart/form-data; boundary={boundary}"


def _refusal(error: urllib.error.HTTPError) -> EmClusterError:
    is_problem = error.headers.get_content_type() == "application/problem+json"
    detail = json.load(error).get("detail") if is_problem else f"{error.url} answered {error.code}."
    kinds = {400: InputError, 404: NotFound, 413: InputError, 422: InputError, 502: Outage, 503: Outage, 504: Outage}
    return kinds.get(error.code, EmClusterError)(detail)
