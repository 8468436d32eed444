"""Runs a job with the emcluster command of this machine."""
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .errors import EmClusterError, InputError
from .jobs import Files, Job, JobSource, PathLike, content_of
from .progress import Progress, showing
from .results import Results, collect

DONE, BAD_INPUT, FLAGGED = 0, 2, 3
PROGRESS_LINE = re.compile(r"(\d+) % after ")


def run(
    job: JobSource,
    output: PathLike | None = None,
    *,
    folder: PathLike | None = None,
    files: Files | None = None,
    progress: Progress = True,
    command: PathLike | None = None,
) -> Results:
    """Runs a job, given as a dict or a file, and returns its results.

    The job's paths start from `folder`: by default the job file's, or the current one. `files` supplies inputs by name, as frames,
    bytes or paths. The results go to `output`, or else to a temporary folder. `command` is by default the one that the variable
    EMCLUSTER names, or `emcluster` on the PATH.
    """
    program = command or os.environ.get("EMCLUSTER") or "emcluster"
    with tempfile.TemporaryDirectory(prefix="emcluster-") as scratch:
        if isinstance(job, Mapping) or folder or files:
            job = _stage(Job.of(job, folder), files or {}, Path(scratch))
        job_file = os.path.abspath(job)
        return collect(output, lambda results: _execute([program, "run", job_file, "-o", results.absolute()], progress))


def _stage(job: Job, files: Files, scratch: Path) -> Path:
    """Writes the job beside the given files. Its paths to all others are made absolute."""
    for name, file in files.items():
        place = (scratch / name).resolve()
        if not place.is_relative_to(scratch.resolve()):
            raise InputError(f"files: {name} leads out of the job's folder. Give a plain name, such as data.csv.")
        place.parent.mkdir(parents=True, exist_ok=True)
        place.write_bytes(content_of(file))
    content = job.with_paths(lambda path: path if path in files else (job.folder / path).absolute().as_posix())
    (scratch / "job.json").write_text(json.dumps(content, indent=2), "utf-8")
    return scratch / "job.json"


def _execute(arguments: list[PathLike], progress: Progress) -> None:
    variables = {name: value for name, value in os.environ.items() if name not in ("EMCLUSTER_SERVER", "EMCLUSTER_DETACH")}
    try:
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8", env=variables)
    except OSError as error:
        raise EmClusterError(f"Cannot run {arguments[0]}: {error.strerror}. Install the tool, or set EMCLUSTER to its path.") from error

    messages = []
    with process, showing(progress) as report:
        try:
            for line in process.stderr or ():
                if step := PROGRESS_LINE.match(line):
                    report(int(step[1]) / 100)
                else:
                    messages.append(line)
        except BaseException:
            # The command keeps its checkpoint, from which a run into the same output carries on.
            process.terminate()
            raise
        if process.wait() in (DONE, FLAGGED):
            report(1)
            return

    text = "".join(messages)
    cause = text.partition("error: ")[2].strip() or f"The command ended with status {process.returncode}. {text}"
    raise InputError(cause) if process.returncode == BAD_INPUT else EmClusterError(cause)
