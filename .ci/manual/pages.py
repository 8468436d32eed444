"""The manual's pages and samples, and the tally of what has been checked."""
import os
import re
import time
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "src/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^ *```(.*)\n((?s:.*?))^ *```$", re.M)
HEADER = re.compile(r"(?:[a-z_]+(?:,[a-z_]+){3,}\n?)+")

# Their commands build and install, so check-install runs them, in a clone.
INSTALL_PAGES = [ROOT / "README.md", ROOT / "src/README.md", ROOT / "docs/library.md"]


class Sample(namedtuple("Sample", "page line language text")):
    def __str__(self):
        return f"{self.page.relative_to(ROOT)}:{self.line}"


def blocks_of(page):
    """The fenced blocks. One of bare column names is given the language "csv"."""
    text = page.read_text("utf-8")
    return [
        Sample(page, text.count("\n", 0, found.start(2)) + 1, "csv" if HEADER.fullmatch(found[2]) else found[1], found[2])
        for found in FENCE.finditer(text)
    ]


def prose_of(page):
    """The page with its blocks blanked, line for line."""
    return FENCE.sub(lambda block: "\n" * block[0].count("\n"), page.read_text("utf-8"))


def spans_of(page):
    """The code within sentences and tables."""
    lines = enumerate(prose_of(page).split("\n"), start=1)
    return [Sample(page, number, "", span) for number, line in lines for span in re.findall(r"`([^`]+)`", line)]


_outcomes = []
_start = time.monotonic()


def record(what, is_good, detail=""):
    """Counts one check. With VERBOSE=1 those that pass are printed too."""
    _outcomes.append(bool(is_good))
    if not is_good:
        print(f"FAILED: {what}\n{detail[-3000:]}".rstrip(), flush=True)
    elif os.environ.get("VERBOSE"):
        print(f"{time.monotonic() - _start:6.1f} s  {what}", flush=True)
    return bool(is_good)


def finish():
    print(f"{_outcomes.count(True)} passed, {_outcomes.count(False)} failed")
    return 0 if _outcomes and all(_outcomes) else 1
