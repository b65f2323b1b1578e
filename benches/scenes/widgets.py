"""Each kind of widget, as paneld's records and commands and as a line for LVGL."""

from collections.abc import Iterable
from dataclasses import dataclass

from .art import Art, Size
from .model import Asset, Film, Font, Point, Value, Widget, line, record

INK, ACCENT, SECOND = "#f8fcf8", "#f8a020", "#40c8f8"
TRACK, PANEL = "#404858", "#101820"


@dataclass(eq=False)
class Image(Widget):
    """Shows one of up to four pictures of the same size."""

    at: Point
    pictures: list[Art]

    def assets(self) -> list[Asset]:
        return list(self.pictures)

    def records(self, number: int) -> Iterable[str]:
        for index, art in enumerate(self.pictures):
            items = [{"file": art.name, "at": self.at}]
            yield record("picture", 4 * number + index, items=items)

    def start(self, number: int) -> list[str]:
        return self.commands(number, 0)

    def commands(self, number: int, value: Value) -> list[str]:
        assert isinstance(value, int)
        # Or else the last picture would show through this one.
        erase = [f"85 {4 * number:02X}"] if self.pictures[0].has_alpha else []
        return [*erase, f"80 {4 * number + value:02X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        yield line("image", *self.at, *self.pictures[0].size, first_asset)


@dataclass(eq=False)
class Text(Widget):
    """Text that wraps in a box."""

    at: Point
    size: Size
    font: Font

    def assets(self) -> list[Asset]:
        return [self.font]

    def records(self, number: int) -> Iterable[str]:
        face = {"font": self.font.file.name} if self.font.file else {}
        box = {"at": self.at, "width": self.size[0], "height": self.size[1]}
        yield record("text", number, **box, size=self.font.size, color=INK, **face)

    def commands(self, number: int, value: Value) -> list[str]:
        return [f"C0 {number:02X} {str(value).encode().hex().upper()}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        yield line("label", *self.at, *self.size, first_asset, INK)


@dataclass(eq=False)
class Bar(Widget):
    """A bar with round ends. Its value is in pixels."""

    at: Point
    size: Size

    def records(self, number: int) -> Iterable[str]:
        look = {"color": ACCENT, "track": TRACK, "radius": self.size[1] // 2}
        yield record(
            "bar", number, at=self.at, size=self.size, direction="right", **look
        )

    def commands(self, number: int, value: Value) -> list[str]:
        return [f"B0 {number:02X} {value:04X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        yield line("bar", *self.at, *self.size, self.size[1] // 2, ACCENT, TRACK)


def _square(center: Point, reach: int, side: int) -> tuple[int, ...]:
    return center[0] - reach, center[1] - reach, side, side


@dataclass(eq=False)
class Ring(Widget):
    """An arc on a track that is open at the bottom. Its value is in degrees."""

    center: Point
    radius: int
    """The outer one."""
    width: int

    START, SWEEP = 225, 270

    def records(self, number: int) -> Iterable[str]:
        size = {"radius": self.radius - self.width, "width": self.width}
        track = {"track": TRACK, "track_start": self.START, "track_sweep": self.SWEEP}
        yield record("ring", number, center=self.center, **size, color=SECOND, **track)

    def commands(self, number: int, value: Value) -> list[str]:
        return [f"DC {number:02X} {self.START:04X} {value:04X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        box = _square(self.center, self.radius, 2 * self.radius)
        yield line("arc", *box, self.width, SECOND, TRACK, self.START, self.SWEEP)


@dataclass(eq=False)
class Needle(Widget):
    """A needle under a hub. Its value is in degrees from twelve o'clock."""

    center: Point
    length: int

    WIDTH, HUB = 7, 12

    def records(self, number: int) -> Iterable[str]:
        shaft = {"length": self.length, "width": self.WIDTH, "color": ACCENT}
        yield record(
            "needle", number, center=self.center, **shaft, hub=self.HUB, hub_color=INK
        )

    def commands(self, number: int, value: Value) -> list[str]:
        return [f"B1 {number:02X} {value:04X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        box = _square(self.center, self.length, 2 * self.length + 1)
        yield line("needle", *box, self.length, self.WIDTH, ACCENT, self.HUB, INK)


@dataclass(eq=False)
class Curve(Widget):
    """A scrolling chart of two channels, on a grid."""

    at: Point
    points: int
    height: int

    STEP, MAX, DIVISIONS, WIDTH = 4, 1000, 4, 2

    def _size(self) -> Size:
        return (self.points - 1) * self.STEP + 1, self.height

    def records(self, number: int) -> Iterable[str]:
        channels = [
            {"channel": channel, "color": color, "width": self.WIDTH}
            for channel, color in enumerate((ACCENT, SECOND))
        ]
        scale = {"min": 0, "max": self.MAX, "step": self.STEP, "channels": channels}
        look = {"background": PANEL, "grid": TRACK, "divisions": self.DIVISIONS}
        yield record("curve", number, at=self.at, size=self._size(), **scale, **look)

    def start(self, number: int) -> list[str]:
        return [f"B3 {number:02X}"]

    def commands(self, number: int, value: Value) -> list[str]:
        assert isinstance(value, tuple)
        return [f"B2 {index:02X} {sample:04X}" for index, sample in enumerate(value)]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        look = (PANEL, TRACK, self.DIVISIONS, self.WIDTH, ACCENT, SECOND)
        yield line("chart", *self.at, *self._size(), self.points, self.MAX, *look)


@dataclass(eq=False)
class Animation(Widget):
    """Something that moves by itself. Its value is always INTERVAL: the time of one move."""

    at: Point
    art: Art

    INTERVAL = 40

    def assets(self) -> list[Asset]:
        return [self.art]

    def commands(self, number: int, value: Value) -> list[str]:
        return [f"wait {value}"]


@dataclass(eq=False)
class Scroll(Animation):
    """A picture that passes through a window, a pixel at a time."""

    size: Size

    def records(self, number: int) -> Iterable[str]:
        motion = {"direction": "left", "interval_ms": self.INTERVAL}
        yield record(
            "scroll",
            number,
            files=[self.art.name],
            at=self.at,
            size=self.size,
            **motion,
        )

    def start(self, number: int) -> list[str]:
        return [f"D9 {number:02X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        yield line("scroll", *self.at, *self.size, first_asset)


@dataclass(eq=False)
class Gif(Animation):
    """A GIF. LVGL gets its frames converted, unless it is to decode them as it plays."""

    decoded_by_lvgl: bool = False

    def assets(self) -> list[Asset]:
        return [Film(self.art) if self.decoded_by_lvgl else self.art]

    def records(self, number: int) -> Iterable[str]:
        yield record("gif", number, file=self.art.name, at=self.at)

    def start(self, number: int) -> list[str]:
        return [f"88 {number:02X}"]

    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        word = "gif" if self.decoded_by_lvgl else "frames"
        yield line(word, *self.at, *self.art.size, first_asset, asset_count)
