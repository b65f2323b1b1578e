"""The twelve scenes, on a screen of 800x480."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from . import art
from .model import Font, Point, Scene, Step, Value, Widget
from .shapes import Panel, Shape, circle, rectangle, stroke, triangle
from .widgets import (
    ACCENT,
    INK,
    SECOND,
    Animation,
    Bar,
    Curve,
    Gif,
    Image,
    Needle,
    Ring,
    Scroll,
    Text,
)

W = TypeVar("W", bound=Widget)

STEPS = 60
CHINESE = Font(24, Path("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"))
# The two programs break lines by slightly different rules, which these texts do not bring out.
PARAGRAPHS = (
    (
        "Descaling takes about twenty minutes. Empty the drip tray, fill the tank to the mark"
        " and add one sachet of descaler. Place a jug under the spout, then press Start."
        " 除垢大约需要二十分钟。请清空滴水盘，将水箱加水至刻度线，再加入一包除垢剂。"
        "把容器放在出水口下方，然后按下开始键。运行期间请勿关闭电源。"
    ),
    (
        "Rinsing removes what is left of the descaler. Wash the tank well and fill it with"
        " fresh water. Fit a new filter if the last one has been in use for two months."
        " 冲洗可以去除残留的除垢剂。请清洗水箱并装满清水。如果滤芯已经使用两个月，"
        "请更换新的滤芯。完成以后机器会自动加热并回到主页。"
    ),
)


def _swing(low: int, high: int, phase: int = 0) -> list[int]:
    """A reading that rises from low to high and falls back, by uneven steps."""
    half = STEPS // 2
    rise = [(at + 0.3 * math.sin(2 * math.tau * at / 10)) / half for at in range(half)]
    loop = [round(low + (high - low) * x) for x in rise + [1 - x for x in rise]]
    return loop[phase:] + loop[:phase]


def _readings(start: float, end: float, phase: int = 0) -> list[str]:
    hundredths = _swing(round(100 * start), round(100 * end), phase)
    return [f"{each / 100:.2f}" for each in hundredths]


def _samples() -> list[tuple[int, int]]:
    """A slow wave with a ripple on it, and a faster one."""
    turns = [math.tau * step / STEPS for step in range(STEPS)]
    return [
        (
            round(620 + 260 * math.sin(turn) + 25 * math.sin(11 * turn)),
            round(300 + 160 * math.sin(2 * turn + 1) + 40 * math.sin(5 * turn)),
        )
        for turn in turns
    ]


def _in_turn(count: int, phase: int = 0) -> list[int]:
    return [(step + 1 + phase) % count for step in range(STEPS)]


def _ticks() -> list[int]:
    return [Animation.INTERVAL] * STEPS


def _scene(
    title: str, changing: Mapping[W, Sequence[Value]], still: Step | None = None
) -> Scene:
    """Widgets over a background. Each that changes has a value for every step."""
    steps: list[Step] = [
        dict(zip(changing, values)) for values in zip(*changing.values())
    ]
    setup = [still] if still else []
    for curve, samples in changing.items():
        if isinstance(curve, Curve):
            # A chart scrolls only once it is full.
            rounds = math.ceil(curve.points / STEPS)
            setup += [{curve: each} for each in list(samples) * rounds]
    widgets: list[Widget] = [Image((0, 0), [art.page(0)]), *(still or {}), *changing]
    return Scene(title, widgets, steps, setup)


def _pages() -> Scene:
    page = Image((0, 0), [art.page(number) for number in range(4)])
    return Scene("Page change", [page], [{page: each} for each in _in_turn(4)])


def _icon(at: Point, number: int) -> Image:
    return Image(at, [art.icon(number, lit) for lit in (False, True)])


def _icons() -> Scene:
    places = [(112 + 160 * x, 52 + 140 * y) for y in range(3) for x in range(4)]
    icons = {_icon(at, n): _in_turn(2, n) for n, at in enumerate(places)}
    return _scene("Twelve icons with alpha", icons)


def _number(at: Point) -> Text:
    """The box just holds six characters such as 123.45."""
    return Text(at, (112, 38), Font(32))


def _layout(turn: int) -> list[Shape]:
    """Twelve shapes on a grid. Each turn moves them on and changes their size."""
    shapes = []
    for kind in range(12):
        cell = (kind + 5 * turn) % 12
        x, y = 190 + 140 * (cell % 4), 120 + 120 * (cell // 4)
        r = 40 + 4 * ((kind + turn) % 4)
        color = (ACCENT, SECOND, INK, "#60d060", "#e85060")[kind % 5]
        start, end = (x - r - 10, y - r), (x + r + 10, y + r)
        choices = (
            circle((x, y), r, color),
            rectangle(start, end, 16, color),
            stroke(start, end, 5, color),
            triangle((x, y - r), end, (start[0], end[1]), color),
            circle((x, y), r, color, outline=4),
            rectangle(start, end, 0, color),
            rectangle(start, end, 16, color, outline=3),
            rectangle(start, end, 0, color, outline=2),
        )
        shapes.append(choices[kind % len(choices)])
    return shapes


def _gif(title: str, decoded_by_lvgl: bool) -> Scene:
    return _scene(title, {Gif((280, 120), art.fan(240), decoded_by_lvgl): _ticks()})


def _dashboard() -> Scene:
    captions = {"Boiler": (100, 244), "Pressure": (356, 244), "Flow": (540, 24)}
    still: Step = {Text(at, (100, 24), Font(20)): text for text, at in captions.items()}
    still |= {_icon((500 + 96 * n, 170), n): 1 for n in (0, 1)}
    changing: dict[Widget, Sequence[Value]] = {
        Ring((130, 130), 105, 18): _swing(40, 250),
        _number((75, 111)): _readings(104, 128),
        Needle((390, 135), 100): [each % 360 for each in _swing(250, 470, 10)],
        _number((540, 52)): _readings(180, 320, 20),
        Bar((540, 108), (230, 24)): _swing(40, 220, 20),
        _icon((692, 170), 2): _in_turn(2),
        Curve((24, 290), 141, 165): _samples(),
        Gif((632, 300), art.fan(144)): _ticks(),
    }
    return _scene("Dashboard", changing, still)


SCENES = {
    "page": _pages(),
    "icons": _icons(),
    "number": _scene(
        "Number, six characters at 32 px", {_number((344, 220)): _readings(118, 243)}
    ),
    "paragraph": _scene(
        "Paragraph of Latin and Chinese",
        {Text((80, 130), (640, 180), CHINESE): [PARAGRAPHS[n] for n in _in_turn(2)]},
    ),
    "bar": _scene("Bar", {Bar((150, 224), (500, 32)): _swing(100, 400)}),
    "ring": _scene("Ring", {Ring((400, 240), 140, 24): _swing(30, 240)}),
    "needle": _scene(
        "Needle", {Needle((400, 240), 150): [each % 360 for each in _swing(250, 470)]}
    ),
    "curve": _scene("Curve", {Curve((100, 110), 151, 261): _samples()}),
    "shapes": _scene(
        "Shapes",
        {Panel((120, 60), (560, 360), [_layout(n) for n in range(4)]): _in_turn(4)},
    ),
    "scroll": _scene(
        "Scroll", {Scroll((40, 90), art.panorama(), (720, 300)): _ticks()}
    ),
    "gif": _gif("GIF, against converted frames", decoded_by_lvgl=False),
    "dashboard": _dashboard(),
}
"""By name. These count towards the mean."""

EXTRAS = {"gif-widget": _gif("GIF, against its GIF widget", decoded_by_lvgl=True)}
"""Scenes in which LVGL is used in a common way that is not its fastest."""
