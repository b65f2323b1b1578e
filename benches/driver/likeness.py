"""Whether two pictures show the same thing."""

import re
from dataclasses import dataclass
from pathlib import Path

from .context import BenchError

SHADE = 48
"""How far a channel may lie outside the range of the other picture's nearby pixels."""


@dataclass(frozen=True)
class Picture:
    """Rows of red, green and blue bytes."""

    rows: list[bytes]

    @classmethod
    def read(cls, path: Path) -> "Picture":
        """Reads a binary PPM file."""
        data = path.read_bytes()
        header = re.match(rb"P6\s+(\d+)\s+(\d+)\s+255\s", data)
        if not header or len(data) - header.end() != 3 * int(header[1]) * int(
            header[2]
        ):
            raise BenchError(f"{path} is not a whole PPM picture")
        length = 3 * int(header[1])
        starts = range(header.end(), len(data), length)
        return cls([data[start : start + length] for start in starts])

    def explains(self, value: int, y: int, byte: int) -> bool:
        """Whether a mix of this pixel and its eight neighbours comes close to `value`."""
        first = byte - 3 if byte >= 3 else byte
        rows = self.rows[max(y - 1, 0) : y + 2]
        nearby = b"".join(row[first : byte + 4 : 3] for row in rows)
        return min(nearby) - SHADE <= value <= max(nearby) + SHADE


def unexplained(one: Picture, other: Picture) -> int:
    """Counts the pixels that differ by more than two rasterisers may.

    They may cover an edge's pixels differently, and put the edge up to a pixel apart.
    """
    pixels = set()
    for y, (row, other_row) in enumerate(zip(one.rows, other.rows, strict=True)):
        if row == other_row:
            continue
        for byte, (a, b) in enumerate(zip(row, other_row, strict=True)):
            if abs(a - b) > SHADE and not (
                other.explains(a, y, byte) and one.explains(b, y, byte)
            ):
                pixels.add((byte // 3, y))
    return len(pixels)
