"""The scenes' pictures, which ImageMagick draws when they are needed."""

import math
import shlex
import subprocess
from dataclasses import dataclass
from functools import cache

Size = tuple[int, int]


@dataclass(frozen=True)
class Art:
    """A picture, or the frames of a GIF."""

    name: str
    size: Size
    recipe: str
    """The arguments of `convert` that draw it."""
    has_alpha: bool = False

    def file(self) -> bytes:
        """The PNG or GIF file that paneld gets."""
        return _draw(self)

    def frames(self) -> list[bytes]:
        """The same pixels as LVGL wants them: RGB565, then a plane of alpha if it has any."""
        rgba = _convert("- -coalesce -depth 8 rgba:-", self.file())
        length = 4 * self.size[0] * self.size[1]
        frames = (rgba[at : at + length] for at in range(0, len(rgba), length))
        return [
            _rgb565(frame) + (frame[3::4] if self.has_alpha else b"")
            for frame in frames
        ]


def _convert(arguments: str, given: bytes = b"") -> bytes:
    command = ["convert", *shlex.split(arguments)]
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True)
    return done.stdout


@cache
def _draw(art: Art) -> bytes:
    kind = "png32" if art.has_alpha else "png24"
    if art.name.endswith(".gif"):
        kind = "gif"
    width, height = art.size
    return _convert(f"-size {width}x{height} {art.recipe} -depth 8 -strip {kind}:-")


def _rgb565(rgba: bytes) -> bytes:
    reds, greens, blues = rgba[0::4], rgba[1::4], rgba[2::4]
    packed = bytearray(2 * len(reds))
    packed[0::2] = bytes((g & 0x1C) << 3 | b >> 3 for g, b in zip(greens, blues))
    packed[1::2] = bytes(r & 0xF8 | g >> 5 for r, g in zip(reds, greens))
    return bytes(packed)


def _clouds(seed: int, colors: str) -> str:
    """Like a photograph, it has no flat areas and no two rows alike."""
    return f"-seed {seed} plasma:{colors} -blur 0x1 -evaluate multiply 0.55"


def page(number: int) -> Art:
    """One of four backgrounds."""
    colors = ("navy-teal", "maroon-orange", "green-khaki", "indigo-orchid")[number]
    return Art(f"page-{number}.png", (800, 480), _clouds(number + 1, colors))


def panorama() -> Art:
    """A picture that is wider than the screen. Its sharp edges show any shift."""
    discs = " ".join(
        f"circle {x},150 {x},{60 + x // 20}" for x in range(100, 1200, 200)
    )
    recipe = f"{_clouds(9, 'skyblue-sienna')} -fill '#ffffffc0' -draw '{discs}'"
    return Art("panorama.png", (1200, 300), recipe)


def icon(number: int, lit: bool) -> Art:
    """A star on a disc with a soft shadow: clear, translucent and opaque pixels in one."""
    corners = 2 * (4 + number % 5)
    star = " ".join(
        f"{48 + radius * math.sin(angle):.1f},{45 - radius * math.cos(angle):.1f}"
        for corner in range(corners)
        for radius, angle in [(12 if corner % 2 else 28, math.tau * corner / corners)]
    )
    disc = f"hsl({number * 30},75%,50%)" if lit else "#505860"
    recipe = (
        "xc:none -fill '#000000a0' -draw 'circle 48,50 48,12' -channel RGBA -blur 0x3"
        f" -fill '{disc}' -draw 'circle 48,45 48,7'"
        f" -fill '{'white' if lit else '#202428'}' -draw 'polygon {star}'"
    )
    return Art(f"icon-{number}-{int(lit)}.png", (96, 96), recipe, has_alpha=True)


def fan(side: int) -> Art:
    """A GIF of a turning fan: 20 whole frames of 40 ms."""
    middle, reach = side // 2, side // 4
    frames = []
    for frame in range(20):
        blades = " ".join(
            f"push graphic-context translate {middle},{middle} rotate {angle + 6 * frame}"
            f" ellipse {reach},0 {reach - 4},{reach // 3} 0,360 pop graphic-context"
            for angle in (0, 120, 240)
        )
        frames.append(f"( radial-gradient:#3070a0-#102030 -draw '{blades}' )")
    recipe = f"-delay 4 -loop 0 -fill '#e8f0f8' {' '.join(frames)} -alpha off +dither"
    return Art(f"fan-{side}.gif", (side, side), recipe)
