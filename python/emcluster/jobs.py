"""A job as the user gives it, and the files that go with it."""
import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas

from .errors import InputError

PathLike = str | os.PathLike[str]

#: A job's content, or the path of its file.
JobSource = Mapping[str, Any] | PathLike

#: Inputs by the names that the job has for them: a frame, a file's content, or a file.
Files = Mapping[str, Any]

#: Keys whose text is never a path, whatever files happen to have that name.
LABELS = {"$schema", "title", "name", "line", "source", "reference", "skipstations"}

#: Files that a reader finds by itself beside a data file of the same name: Zonge's stations, and MARE2DEM's profile.
COMPANIONS = ".stn", ".prfl"

#: A string, which stays; or a comment or trailing comma, which JSON does not allow.
STRING = r'("(?:[^"\\]|\\.)*")'
COMMENT = re.compile(STRING + r"|//[^\n]*|/\*.*?\*/", re.S)
TRAILING_COMMA = re.compile(STRING + r"|,(?=\s*[\]}])")


@dataclass(frozen=True)
class Job:
    """A job's document, and the folder that its paths start from."""

    document: bytes
    folder: Path

    @staticmethod
    def of(source: JobSource, folder: PathLike | None) -> "Job":
        if isinstance(source, Mapping):
            try:
                return Job(json.dumps(dict(source), indent=2, default=_plain, allow_nan=False).encode(), Path(folder or "."))
            except (TypeError, ValueError) as error:
                raise InputError(f"The job cannot be written as JSON: {error}.") from error
        try:
            return Job(Path(source).read_bytes(), Path(folder or Path(source).parent))
        except OSError as error:
            raise InputError(f"{source}: {error.strerror}. Give the path of a job file, or the job as a dict.") from error

    def with_paths(self, replace: Callable[[str], str]) -> Any:
        """The job's content, with each path that leads to a file on this machine passed through a function."""
        def visit(node: Any, key: str) -> Any:
            if isinstance(node, dict):
                return {name: visit(value, name.lower()) for name, value in node.items()}
            if isinstance(node, list):
                return [visit(item, key) for item in node]
            is_path = isinstance(node, str) and key not in LABELS and self.files_at(node, is_data=key == "data")
            return replace(node) if is_path else node

        return visit(self._content(), "")

    def inputs(self) -> dict[str, Path]:
        """The files that the job names, by the names under which a server looks for them."""
        found: dict[str, Path] = {}

        def note(path: str) -> str:
            found.update(self.files_at(path, is_data=True))
            return path

        self.with_paths(note)
        named = [Path(name) for name in found]
        for parent in {name.parent for name in named}:
            found.update(self._companions(parent, [name.name.lower() for name in named if name.parent == parent]))
        return found

    def files_at(self, path: str, is_data: bool) -> dict[str, Path]:
        """One file, or those that match * and ?; for data, all in a folder too. Other keys' words are never taken for a path."""
        name = Path(path.strip().replace("\\", "/"))
        if not path.strip() or not (is_data or name.suffix):
            return {}
        if os.path.isfile(self.folder / name):
            return {name.as_posix(): self.folder / name}
        parent, pattern = (name, "*") if os.path.isdir(self.folder / name) else (name.parent, name.name)
        entries = (self.folder / parent).iterdir() if os.path.isdir(self.folder / parent) else ()
        return {
            (parent / entry.name).as_posix(): entry
            for entry in entries
            if entry.is_file() and not entry.name.startswith(".") and fnmatchcase(entry.name.lower(), pattern.lower().replace("[", "[[]"))
        }

    def _companions(self, parent: Path, names: list[str]) -> dict[str, Path]:
        return {
            path: file
            for suffix in COMPANIONS
            for path, file in self.files_at(str(parent / f"*{suffix}"), is_data=False).items()
            if any(name.startswith(file.stem.lower()) for name in names)
        }

    def _content(self) -> Any:
        text = self.document.decode(json.detect_encoding(self.document), errors="replace")
        try:
            return json.loads(TRAILING_COMMA.sub(r"\1", COMMENT.sub(r"\1", text)))
        except (ValueError, RecursionError) as error:
            raise InputError(f"The job is not JSON: {error}.") from error


def content_of(file: Any) -> bytes:
    """The bytes of one of the Files."""
    if isinstance(file, pandas.DataFrame):
        return str(file.to_csv(index=any(file.index.names))).encode()
    try:
        return file if isinstance(file, bytes) else Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Give a frame, bytes, or the path of a file.") from error


def _plain(value: Any) -> Any:
    """Paths, and the arrays and numbers of NumPy and pandas."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
