"""The costliest that one frame can ask for: each opcode with data, and the largest records."""

import random
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from .context import REPOSITORY, run

BODY = 4096
FAR = 8192

CHINESE = [chr(code) for code in range(0x4E00, 0x9FA6)]
# They have no advance, so all of them land on one spot.
BLOCKS = (0x300, 0x34F), (0x483, 0x488), (0x5B0, 0x5BE), (0x64B, 0x656)
MARKS = [chr(code) for block in BLOCKS for code in range(*block)]
TEXTS: dict[str, Iterable[str]] = {
    "distinct Chinese": CHINESE[::-13],
    "combining marks": MARKS,
    "one combining mark": "\u0338",
    "two combining marks": "\u0338\u0337",
    "distinct letters": [chr(code) for code in range(0xC0, 0x2B0)],
    "narrow letters": "il.'|!",
    "spaces": " ",
    "line ends": "@\r",
    "missing glyphs": "\x01",
}

INK = 'color = "#ffcc00"'
TRACK = f'{INK}, track = "#004488"'
BOTH = 'fill = "#ffcc00", stroke = "#004488", stroke_width = 255'
SCREEN = "at = [0, 0], size = [800, 480]"
ALL = f"at = [-4000, -4000], size = [{FAR}, {FAR}]"
PICTURES = {
    "veil.png": "-size 800x480 plasma: -alpha set -channel A -evaluate set 50%",
    "large.png": "-size 1800x1800 gradient: -alpha set -channel A -evaluate set 50%",
    "dot.png": "-size 1x480 xc:#ff000080",
}


@dataclass(frozen=True)
class Case:
    """Commands that are timed one by one, in a project with these records."""

    group: str
    name: str
    records: str
    commands: list[bytes]


def write_files(folder: Path) -> None:
    """Makes the files that the records name."""
    shutil.copy(REPOSITORY / "examples/demo/care/shot.mp4", folder / "clip.mp4")
    for name, recipe in PICTURES.items():
        if not (folder / name).exists():
            run("convert", "-seed", "1", *recipe.split(), f"png32:{folder / name}")


def record(kind: str, keys: str) -> str:
    """The only record of its kind, with the id 1."""
    return f"{kind} = [{{ id = 1, {keys} }}]\n"


def words(*values: int) -> bytes:
    """Fields of two bytes."""
    return b"".join(value.to_bytes(2, "big") for value in values)


def filled(head: bytes, characters: Iterable[str]) -> bytes:
    """The longest body of `head` and these characters, over and over."""
    for character in cycle(characters):
        if len(head) + len(character.encode()) > BODY:
            break
        head += character.encode()
    return head


def texts() -> Iterator[Case]:
    """FD, text records and glyph text."""
    for name, text in TEXTS.items():
        for size in (1, 16, 32, 255):
            for far, align in (799, 1), (0xFFFF, 0):
                head = b"\xfd\x00" + words(0, 0, far, far) + b"\xff" * 3 + bytes(3)
                body = filled(head + bytes([size, align, align, 0]), text)
                yield Case("FD", f"{name} at {size} px", "", [body])
        for look in (
            "size = 1024",
            "size = 1024, width = 800, align = 'right'",
            "size = 1024, width = 800, align = 'right', valign = 'middle'",
            "size = 400, width = 800, align = 'center'",
            "size = 1024, rotate = 90, align = 'center', valign = 'middle'",
            "size = 512, cells = true, width = 8192",
            "size = 128, scale = [1, 8], width = 800",
            "size = 128, scale = [8, 1], width = 800, align = 'right'",
            "size = 1, scale = [1, 8], cells = true",
            "size = 16, width = 800",
        ):
            keys = f"at = [0, -100], {INK}, {look}"
            body = filled(b"\xc0\x01", text)
            yield Case("Text records", f"{name}, {look}", record("text", keys), [body])
    for file in PICTURES:
        for opcode, color in (0x90, f", {INK}"), (0x91, ""), (0x9F, ""):
            keys = f'opcode = {opcode}, at = [0, 0], glyphs = {{ 0 = "{file}" }}{color}'
            body = filled(bytes([opcode, 1]), "0")
            yield Case("Glyph text", file, record("glyph_text", keys), [body])


def values() -> Iterator[Case]:
    """The other opcodes that carry data."""
    chance = random.Random(1)
    for module in (1, 2, 64):
        keys = record("qr", f"at = [0, 0], module = {module}")
        contents = (chance.randbytes(2952) + b"\xff", b"A" * 4094, b"7" * 4094)
        codes = [b"\x98\x01" + data for data in contents]
        yield Case("QR codes", f"modules of {module} px", keys, codes)

    lines = ", ".join(f"{{ channel = {n}, {INK}, width = 8 }}" for n in range(4))
    zigzag = words(*[0, 0xFFFF] * 1000)
    samples = [bytes([0xB2, channel]) + zigzag for channel in (0, 1, 2, 3, 0)]
    for place in (SCREEN, ALL, f"{ALL}, step = 4", f"{ALL}, step = {FAR}"):
        keys = f"{place}, min = 0, max = 65535, channels = [{lines}]"
        keys += ', grid = "#808080", divisions = 255'
        yield Case("Curves", place, record("curve", keys), [b"\xb3\x01", *samples])

    angles = (0, 1, 45, 200, 359, 0xFFFF)
    arcs = [b"\xdc\x01" + words(start, sweep) for start in angles for sweep in angles]
    for center, radius in ([400, 240], 150), ([400, FAR], 7900), ([400, 240], FAR):
        for look in (INK, TRACK):
            keys = f"center = {center}, radius = {radius}, width = 255, {look}"
            yield Case("Rings", f"radius {radius}", record("ring", keys), arcs)

    turns = [b"\xb1\x01" + words(angle) for angle in angles]
    drawn = f"length = {FAR}, tail = {FAR}, width = 255, {INK}"
    for look in (drawn, *(f'file = "{file}", pivot = [0, 240]' for file in PICTURES)):
        keys = record("needle", f"center = [400, 240], hub = 255, {look}")
        yield Case("Needles", look.partition(",")[0], keys, turns)
    keys = 'center = [400, 240], file = "large.png", pivot = [900, 900]'
    yield Case(
        "Needles", "a picture over all the screen", record("needle", keys), turns
    )

    levels = [b"\xb0\x01" + words(level) for level in (0, 4400, 0xFFFF, 1)]
    for place in (SCREEN, ALL):
        keys = f'{place}, direction = "right", radius = {FAR}, {TRACK}'
        yield Case("Bars, points and images", "bar", record("bar", keys), levels)
    places = [
        words(x, y) for x in (0, 400, 0x7FFF, 0xFFFF) for y in (0, 0x8000, 0xFFFF)
    ]
    points = [b"\xdf\x01" + place for place in places]
    keys = record("point", f"radius = 255, {INK}")
    yield Case("Bars, points and images", "point", keys, points)
    images = [b"\x8f\x01" + at + words(key, 1)[1:] for at in places for key in (0, 1)]
    keys = record("image", 'file = "large.png"')
    yield Case("Bars, points and images", "image", keys, images)

    keys = record("video", 'file = "clip.mp4"')
    windows = [b"\xfa\x01" + at + words(800, 480) + b"\x01" for at in places[::5]]
    yield Case("Video windows", "the screen's size", keys, windows)

    years = [bytes([0x8C, year, 12, 31, 23, 59, 59, 1]) for year in (0, 99)]
    keys = record("analog_clock", f"center = [400, 240], radius = {FAR}")
    yield Case("Clocks", "analogue", keys, [b"\x93\x01", *years])
    keys = f'at = [0, 0], size = 1024, {INK}, format = "{"%A%B" * 8}"'
    yield Case(
        "Clocks", "digital", record("digital_clock", keys), [b"\x92\x01", *years]
    )


def records() -> Iterator[Case]:
    """Opcodes that carry only an id, with the largest records."""
    corners = f"from = [-{FAR}, -{FAR}], to = [{FAR}, {FAR}]"
    star = [[-FAR, -FAR], [FAR, FAR], [-FAR, 200], [FAR, 300], [400, FAR]]
    oval = f"center = [400, {FAR}], radii = [{FAR}, 7900]"
    grid = 'at = [0, 0], cell = [1, 1], columns = 255, rows = 255, stroke = "#ffffff"'
    knob = f'{TRACK}, knob = "#ffffff", knob_radius = 255, value = 50'
    arc = f"center = [400, {FAR}], radius = 7900, width = 255, start = 0, sweep = 360"
    moving = 'at = [0, 0], direction = "left", interval_ms = 1'
    for opcode, kind, keys in (
        (0xE0, "line", f"{corners}, width = 255, round = true, {INK}"),
        (0xE3, "circle", f"center = [400, {FAR}], radius = 7900, {BOTH}"),
        (0xE6, "ellipse", f"{oval}, {BOTH}"),
        (0xE9, "rectangle", f"{corners}, {BOTH}"),
        (0xEC, "rectangle", f"{corners}, radius = {FAR}, {BOTH}"),
        (0xEF, "polygon", f"points = {star[:3]}, {BOTH}"),
        (0xF2, "polygon", f'points = {star}, stroke = "#ffffff", stroke_width = 255'),
        (0xF4, "cylinder", f"{oval}, height = {FAR}, {BOTH}"),
        (0xF5, "box", f'{corners}, depth = [{FAR}, {FAR}], fill = "#ffcc00"'),
        (0xF6, "table", f'{grid}, fill = "#004488"'),
        (0x94, "slider", f'{ALL}, direction = "up", radius = {FAR}, {knob}'),
        (0x96, "ring_slider", f"{arc}, {knob}"),
        (0xA4, "keypad", ALL),
        (0xA6, "keyboard", ALL),
        (0xA6, "keyboard", SCREEN),
        (0x82, "translucent", 'file = "large.png", at = [0, 0], opacity = 99'),
        (0xD8, "slide_in", f'file = "large.png", {moving}'),
        (0xD9, "scroll", f'files = ["dot.png"], size = [{FAR}, {FAR}], {moving}'),
    ):
        command = bytes([opcode, 1])
        yield Case("The largest records", kind, record(kind, keys), [command])
    for name, kind, keys, step in (
        ("registers", "area", SCREEN, "CC 01"),
        ("text", "text", f"at = [0, 0], size = 32, {INK}", "C0 01 31 32 33"),
        ("refusals", "area", SCREEN, "CF 00"),
    ):
        macro = record("macro", f"actions = {[step] * 4096}")
        yield Case(
            "4,096 light steps of a macro",
            name,
            record(kind, keys) + macro,
            [b"\x9a\x01"],
        )


def heavy_macro() -> Case:
    """A macro takes the sum of its steps, so this one has no target."""
    veil = record("translucent", 'file = "veil.png", at = [0, 0], opacity = 99')
    macro = record("macro", f"actions = {['82 01'] * 4096}")
    return Case(
        "A macro", "4,096 blends of the whole screen", veil + macro, [b"\x9a\x01"]
    )


def cases() -> Iterator[Case]:
    """All of them, group by group."""
    yield from texts()
    yield from values()
    yield from records()
