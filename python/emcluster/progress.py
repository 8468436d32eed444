"""Shows how far a job has come."""
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

#: True for a bar on stderr, False for nothing, or a function that is given the share that is done.
Progress = bool | Callable[[float], object]

WIDTH = 30


@contextmanager
def showing(progress: Progress) -> Iterator[Callable[[float], object]]:
    """Gives the function to report to. The bar redraws its line, which terminals and notebooks both understand."""
    drawn = False

    def draw(share: float) -> None:
        nonlocal drawn
        drawn = True
        print(f"\r[{'#' * int(share * WIDTH):<{WIDTH}}] {int(100 * share):3d} %", end="", file=sys.stderr, flush=True)

    try:
        yield progress if callable(progress) else draw if progress else lambda _: None
    finally:
        if drawn:
            print(file=sys.stderr)
