"""A panel that is cleared and drawn again with a mix of shapes."""

from collections.abc import Iterable
from dataclasses import dataclass

from .art import Size
from .model import Point, Value, Widget, line, record
from .widgets import PANEL


@dataclass(frozen=True)
class Shape:
    """One shape: paneld's opcode, table and keys, then LVGL's word and numbers."""

    opcode: int
    table: str
    keys: dict[str, object]
    word: str
    numbers: tuple[int | str, ...]


def _ink(color: str, outline: int) -> dict[str, object]:
    return {"stroke": color, "stroke_width": outline} if outline else {"fill": color}


def circle(center: Point, radius: int, color: str, outline: int = 0) -> Shape:
    """A disc, or with `outline` a circle of that thickness."""
    x, y = center
    keys = {"center": center, "radius": radius, **_ink(color, outline)}
    box = (x - radius, y - radius, x + radius, y + radius)
    numbers = (*box, radius + 1, color, outline)
    return Shape(0xE1 if outline else 0xE2, "circle", keys, "rectangle", numbers)


def rectangle(
    start: Point, end: Point, radius: int, color: str, outline: int = 0
) -> Shape:
    """A rectangle, which includes both corners."""
    keys = {"from": start, "to": end, **_ink(color, outline)}
    if radius:
        keys["radius"] = radius
    opcode = (0xEA if radius else 0xE7) + (0 if outline else 1)
    numbers = (*start, *end, radius, color, outline)
    return Shape(opcode, "rectangle", keys, "rectangle", numbers)


def stroke(start: Point, end: Point, width: int, color: str) -> Shape:
    """A line with square ends."""
    keys = {"from": start, "to": end, "width": width, "color": color}
    return Shape(0xE0, "line", keys, "line", (*start, *end, width, color))


def triangle(a: Point, b: Point, c: Point, color: str) -> Shape:
    """A filled triangle."""
    keys: dict[str, object] = {"points": [a, b, c], "fill": color}
    return Shape(0xEE, "polygon", keys, "triangle", (*a, *b, *c, color))


@dataclass(eq=False)
class Panel(Widget):
    """Its value chooses a layout. It takes the ids of all shapes, so a scene has only one."""

    at: Point
    size: Size
    layouts: list[list[Shape]]

    def _numbered(self) -> list[tuple[int, int, Shape]]:
        shapes = [(n, shape) for n, each in enumerate(self.layouts) for shape in each]
        return [(own, *pair) for own, pair in enumerate(shapes, start=1)]

    def records(self, number: int) -> Iterable[str]:
        end = (self.at[0] + self.size[0] - 1, self.at[1] + self.size[1] - 1)
        yield record("rectangle", 0, **rectangle(self.at, end, 0, PANEL).keys)
        for own, _, shape in self._numbered():
            yield record(shape.table, own, **shape.keys)

    def commands(self, number: int, value: Value) -> list[str]:
        return ["E8 00"] + [
            f"{shape.opcode:02X} {own:02X}"
            for own, layout, shape in self._numbered()
            if layout == value
        ]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        yield line("panel", *self.at, *self.size, PANEL)
        for _, layout, shape in self._numbered():
            yield line(shape.word, layout, *shape.numbers)
