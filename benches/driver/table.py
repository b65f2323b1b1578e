"""The table that scripts/bench prints."""

from collections.abc import Iterable
from dataclasses import dataclass

HEADINGS = ("Measure", "paneld", "Peer", "Ratio", "Target", "Met")


@dataclass(frozen=True)
class Row:
    """One measure. Figures carry their units; `met` is None if it has no target."""

    measure: str
    paneld: str
    peer: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None

    def cells(self) -> tuple[str, ...]:
        """Its text under each of the headings."""
        met = {True: "yes", False: "**no**", None: ""}[self.met]
        return (self.measure, self.paneld, self.peer, self.ratio, self.target, met)


def markdown(rows: Iterable[Row]) -> str:
    """The rows as a Markdown table, padded so that it reads well in a terminal too."""
    lines = [HEADINGS, *(row.cells() for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, tuple("-" * width for width in widths))
    return "\n".join(
        "| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines
    )


def duration(nanoseconds: float) -> str:
    """A time to three figures, in the unit that suits it."""
    for unit, size in (("ns", 1), ("µs", 1e3), ("ms", 1e6)):
        if nanoseconds < 999.5 * size:
            return f"{nanoseconds / size:.3g} {unit}"
    return f"{nanoseconds / 1e9:.3g} s"


def times(ratio: float) -> str:
    """A ratio, such as `2.31x`."""
    return f"{ratio:.2f}x"
