"""Runs a page's shell commands as a reader would: in order, in one folder, each server in a terminal of its own."""
import os
import random
import re
import signal
import socket
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from .pages import ROOT, blocks_of, record

NOT_RUN = "# Not run by CI: "
SERVER = re.compile(r"emcluster serve\b")
PORT = re.compile(r"\b(?:808\d|1111\d|5432|30000)\b")

# Commands that are steps of CI already, with the script that runs each.
STEPS = {
    "dotnet test": "run",
    ".ci/cluster-tests": "run",
    ".ci/check-docs": "run",
    ".ci/check-install": "run",
    "deploy/local-cluster.sh": "check-deploy",
    "dotnet run --project tests/EmCluster.Benchmarks -- gallery": "check-examples",
}


def commands_of(block):
    """Each command without its comment, and whether it follows the mark of those that CI cannot run."""
    is_marked = False
    for line in block.text.replace("\\\n", "").splitlines():
        is_marked |= line.startswith(NOT_RUN)
        if command := re.sub(r"(^|\s+)#.*", "", line).strip():
            yield command, is_marked


def is_step(command):
    """Whether CI's script for a command has a line with all of its words, in order."""
    pattern = r"^[^#\n]*" + r"\s(?:.*\s)?".join(map(re.escape, command.split())) + r"(?:\s|$)"
    return command in STEPS and re.search(pattern, (ROOT / ".ci" / STEPS[command]).read_text(), re.M)


def free_port():
    """Below the ports of the tests and of check-deploy, which may be running."""
    while True:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", random.randrange(12_000, 20_000)))
                return str(probe.getsockname()[1])
            except OSError:
                continue


class Shell:
    """A folder and variables that last from one command to the next. The manual's ports stand for free ones."""

    def __init__(self, folder, **variables):
        self.folder, self.servers, self.ports = folder, [], defaultdict(free_port)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("EMCLUSTER_", "OTEL_"))}
        self.variables = {**inherited, "EMCLUSTER_URLS": self.localised("http://127.0.0.1:8080"), **variables}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop_servers()

    def localised(self, text):
        return PORT.sub(lambda port: self.ports[port[0]], text)

    def output_of(self, what, command):
        """What a command prints; None if it fails."""
        with tempfile.NamedTemporaryFile() as state:
            done = subprocess.run(
                ["bash", "-o", "pipefail", "-c", f"{command} || exit\nenv -0 >{state.name}"], cwd=self.folder, env=self.variables,
                timeout=900, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
            if after := Path(state.name).read_text("utf-8"):
                self.variables = dict(entry.split("=", 1) for entry in after.split("\0")[:-1])
                self.folder = Path(self.variables["PWD"])
        is_good = done.returncode == 0
        return done.stdout if record(f"{what}: {command}", is_good, f"{done.stdout}exit status {done.returncode}") else None

    def run(self, what, command):
        return self.output_of(what, command) is not None

    def serve(self, what, command):
        with tempfile.NamedTemporaryFile() as file:
            server = subprocess.Popen(
                ["bash", "-c", f"exec {command}"], cwd=self.folder, env=self.variables, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
            self.servers.append(server)
            log, deadline = Path(file.name), time.monotonic() + 180
            while "is serving" not in log.read_text("utf-8") and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.1)
            return record(f"{what}: {command}", "is serving" in log.read_text("utf-8"), log.read_text("utf-8"))

    def stop_servers(self):
        for server in self.servers:
            server.send_signal(signal.SIGTERM)
        while self.servers:
            self.servers.pop().wait()

    def follow(self, page):
        """Runs the page's `sh` blocks up to the first failure. A `text` block after one shows parts of what it prints."""
        blocks = blocks_of(page)
        for block, after in zip(blocks, [*blocks[1:], None]):
            if block.language == "sh":
                printed = self._run_block(block)
                if printed is None:
                    return False
                for part in filter(str.strip, re.split("[\n…]", after.text) if after and after.language == "text" else []):
                    record(f"{after}: prints {part}", part.strip() in printed, printed)
        return True

    def _run_block(self, block):
        printed = ""
        for command, is_marked in commands_of(block):
            if is_marked:
                continue
            if command in STEPS:
                output = "" if record(f"{block}: .ci/{STEPS[command]} runs {command}", is_step(command)) else None
            elif SERVER.search(command):
                output = "" if self.serve(block, self.localised(command)) else None
            else:
                output = self.output_of(block, self.localised(command))
            if output is None:
                return None
            printed += output
        return printed
