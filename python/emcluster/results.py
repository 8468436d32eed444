"""A finished job's folder."""
import html
import json
import re
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas

from .errors import JobWarning
from .jobs import PathLike

#: Columns of names, in which 007 is not 7.
NAME_COLUMNS = "station", "line", "source", "receiver", "profile"

#: The apostrophe with which a table keeps a name from running as a formula in a spreadsheet.
GUARD = re.compile(r"^'(?=[\t\r]|'*\s*[=+\-@])")


class Results(Mapping[str, Any]):
    """The tables of a result folder as frames, by name: results["fields"]. A notebook shows it as the job's report."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_bytes())
        files = [self.folder / name for name in self.summary["files"]]
        self._tables = {file.stem: file for file in files if file.suffix in (".csv", ".parquet")}

    @property
    def flagged(self) -> bool:
        """Whether some results missed what was asked. The warnings say which."""
        return bool(self.summary["state"] == "flagged")

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def report(self) -> str:
        """The report's HTML, which needs no other file."""
        return (self.folder / "report.html").read_text("utf-8")

    def __getitem__(self, table: str) -> Any:
        if table not in self._tables:
            raise KeyError(f"There is no table {table}; there are {', '.join(self)}.")
        file = self._tables[table]
        if file.suffix == ".parquet":
            return pandas.read_parquet(file)
        types = dict.fromkeys(NAME_COLUMNS, str)
        frame = pandas.read_csv(file, dtype=types, keep_default_na=False, na_values=[""], float_precision="round_trip")
        for column in frame.columns.intersection(NAME_COLUMNS):
            frame[column] = frame[column].str.replace(GUARD, "", regex=True)
        return frame

    def __contains__(self, table: object) -> bool:
        return table in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['kind']}, {self.summary['state']}: {', '.join(self)}>"

    def _repr_html_(self) -> str:
        # The report holds its user's text, so it gets a frame with no access to the notebook.
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:700px;border:0" srcdoc="{html.escape(self.report)}"></iframe>'


def collect(output: PathLike | None, write: Callable[[Path], object]) -> Results:
    """Has a folder written, and issues its warnings. A folder that the user has not named lasts as long as its Results."""
    folder = Path(output or tempfile.mkdtemp(prefix="emcluster-"))
    try:
        write(folder)
        results = Results(folder)
    except BaseException:
        if not output:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if not output:
        weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    for warning in results.warnings:
        warnings.warn(warning, JobWarning, stacklevel=3)
    return results
