"""Runs the groups that the command line names and prints their rows as one table."""

import argparse
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from subprocess import CalledProcessError

from . import (
    against_lvgl,
    arm9,
    idle,
    kernels,
    latency,
    memory,
    spi,
    start,
    video,
    worst,
)
from .context import BenchError, Context, say
from .table import Row, markdown

# In the order of the table.
GROUPS: dict[str, Callable[[Context], Iterable[Row]]] = {
    # Each is the `rows` of a module beside this one.
    "scenes": against_lvgl.rows,
    "kernels": kernels.rows,
    "video": video.rows,
    "latency": latency.rows,
    "spi": spi.rows,
    "arm9": arm9.rows,
    "memory": memory.rows,
    "start": start.rows,
    "idle": idle.rows,
    "worst": worst.rows,
}


def main() -> int:
    """Gives 1 if a group could not be measured. A missed target is only reported."""
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Measures paneld beside its peers and prints one Markdown table.",
        epilog="PANELD_BINARIES=DIR measures the programs in DIR and builds none.",
    )
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"all by default: {' '.join(GROUPS)}"
    )
    parser.add_argument(
        "--target-dir", type=Path, default=Path("target"), help=argparse.SUPPRESS
    )
    arguments = parser.parse_args()
    for name in arguments.groups:
        if name not in GROUPS:
            parser.error(f"there is no group `{name}`; choose from: {' '.join(GROUPS)}")

    context = Context(arguments.target_dir.resolve())
    rows: list[Row] = []
    failures = []
    for name in arguments.groups or GROUPS:
        say(f"Measuring {name}")
        try:
            rows.extend(GROUPS[name](context))
        except (BenchError, CalledProcessError) as error:
            # The other groups take minutes, so their rows are still worth having.
            failures.append(f"scripts/bench: {name}: {error}")
    print(markdown(rows), flush=True)
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
