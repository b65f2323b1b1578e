"""What the soak sends, and its own reading of those bytes, from docs/protocol.md."""

import binascii
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .daemon import PING, START, TAIL, frame
from .worst_cases import words

# Only macros show the controls with the id 7, so their events look like no reply.
RECORDS = """
[[picture]]
id = 0
items = [{ file = "brew/page.png", at = [0, 0] }]
[[picture]]
id = 1
items = [{ file = "home/latte.png", at = [300, 200] }]
[[image]]
id = 1
file = "digits/1.png"
[[button]]
id = 7
file = "brew/start.png"
at = [0, 0]
actions = ["80 01"]
[[area]]
id = 7
at = [0, 0]
size = [800, 400]
[[slider]]
id = 7
at = [0, 420]
size = [800, 60]
direction = "right"
color = "#ffcc00"
track = "#004488"
[[macro]]
id = 0
actions = ["80 00", "A0 07", "A2 07", "94 07", "B3 01", "92 01"]
[[macro]]
id = 1
actions = ["9A 00"]
[[text]]
id = 1
at = [20, 120]
size = 20
width = 300
color = "#ffffff"
[[digital_clock]]
id = 1
at = [600, 10]
size = 20
color = "#ffffff"
format = "%T"
[[bar]]
id = 1
at = [20, 200]
size = [200, 16]
direction = "right"
color = "#ffcc00"
[[needle]]
id = 1
center = [500, 120]
length = 40
width = 3
color = "#ff0000"
[[ring]]
id = 1
center = [650, 120]
radius = 30
width = 6
color = "#ffcc00"
track = "#004488"
[[curve]]
id = 1
at = [20, 240]
size = [120, 60]
min = 0
max = 65535
channels = [{ channel = 0, color = "#00ff00" }]
[[qr]]
id = 1
at = [700, 300]
module = 2
[[circle]]
id = 1
center = [200, 340]
radius = 20
fill = "#8800ff"
[[gif]]
id = 1
file = "care/spinner.gif"
at = [400, 250]
[[sound]]
id = 1
file = "SOUND"
[[music]]
id = 1
file = "SOUND"
[[video]]
id = 1
file = "care/shot.mp4"
at = [480, 200]
size = [160, 120]
"""

# Its rows, as bytes of the framebuffer.
VIDEO_WINDOW = [slice(1600 * y + 960, 1600 * y + 1280) for y in range(200, 320)]

BATCH = 250
CORRUPTION = 0.01
STORE, READ, MISSING, UNKNOWN = b"\xcc", b"\xcd\x00", b"\x80\x63", b"\x13\x37"

# The CRC's own polynomial: added to a body anywhere, it leaves the CRC as it was.
POLYNOMIAL = b"\x01\x10\x21"


def _text(chance: random.Random) -> bytes:
    letters = chance.choices(
        "0123456789 .%abcdefgh温度过高请等", k=chance.randrange(3, 12)
    )
    return "".join(letters).encode("gbk")


def _fixed(body: str) -> Callable[[random.Random], bytes]:
    return lambda _: bytes.fromhex(body)


BOX = (
    b"\xfd\x00" + words(20, 150, 220, 180) + b"\xff" * 3 + bytes([0, 0, 0, 18, 1, 1, 0])
)

# How often each kind of command comes, in about 10,000.
MIX: list[tuple[float, Callable[[random.Random], bytes]]] = [
    (1500, lambda chance: b"\xc0\x01" + _text(chance)),
    (500, lambda chance: BOX + _text(chance)),
    (1500, lambda chance: b"\xb0\x01" + words(chance.randrange(220))),
    (600, lambda chance: b"\xb1\x01" + chance.randbytes(2)),
    (600, lambda chance: b"\xdc\x01" + words(0, chance.randrange(361))),
    (600, lambda chance: b"\xb2\x00" + chance.randbytes(4)),
    (500, lambda chance: b"\x8f\x01" + words(chance.randrange(900), 60) + b"\1\0\1"),
    (20, lambda chance: b"\x98\x01" + chance.randbytes(12)),
    (1200, lambda chance: STORE + chance.randbytes(1)),
    (1200, lambda _: READ),
    (300, lambda chance: bytes([0xBA, chance.randrange(16)])),
    (200, lambda _: MISSING),
    (200, lambda _: UNKNOWN),
    *((300, _fixed(body)) for body in ("80 01", "85 01", "E2 01")),
    *((20, _fixed(body)) for body in ("88 01", "89 01")),
    *((5, _fixed(body)) for body in ("9A 01", "B8 01", "B9")),
    *((2, _fixed(body)) for body in ("F9 81", "F8 00", "FB 01")),
]


def read(line: bytes) -> Iterator[bytes]:
    """The bodies that must run: at each tail, that of the first start byte whose CRC fits."""
    window, tail = 0, line.find(TAIL)
    while tail >= 0:
        start = line.find(START, window, tail)
        while 0 <= start <= tail - 4:
            if tail - start <= 4099 and not binascii.crc_hqx(line[start + 1 : tail], 0):
                yield line[start + 1 : tail - 2]
                window = tail + len(TAIL)
                break
            start = line.find(START, start + 1, tail)
        tail = line.find(TAIL, tail + 1)


def corrupted(chance: random.Random, whole: bytes) -> bytes:
    """A frame after one of the things that a cable does."""
    damaged, at = bytearray(whole), chance.randrange(len(whole))
    match chance.randrange(6):
        case 0:
            del damaged[at]
        case 1:
            del damaged[at:]
        case 2:
            damaged[at:at] = chance.choice([START, TAIL, chance.randbytes(3)])
        case 3:
            damaged[at : at + 4] = chance.randbytes(4)
        case 4 if whole[1] == 0xC0 and chance.random() < 0.1:
            # Chance alone would seldom make a collision.
            damaged[3:6] = (a ^ b for a, b in zip(damaged[3:6], POLYNOMIAL))
        case _:
            damaged[at] ^= 1 << chance.randrange(8)
    return bytes(damaged)


@dataclass
class Batch:
    """Commands that are written without waiting. The last is the only ping."""

    bodies: list[bytes]
    """As the host meant them."""
    line: bytes
    """As they reach the panel."""
    corrupted: int
    runs: list[bytes]
    """What a reading of `line` finds."""


def batch(chance: random.Random) -> Batch:
    """The next commands. The first and the last are never corrupted."""
    weights, kinds = zip(*MIX)
    while True:
        mixed = [kind(chance) for kind in chance.choices(kinds, weights, k=BATCH - 2)]
        bodies = [STORE + b"\x00", *mixed, PING]
        frames, count = [frame(body) for body in bodies], 0
        for index in range(1, BATCH - 1):
            if chance.random() < CORRUPTION:
                frames[index] = corrupted(chance, frames[index])
                count += 1
        line = b"".join(frames)
        runs = list(read(line))
        # Whether a collision across a tail runs depends on the line's pauses.
        if runs[-1] == PING and not any(TAIL in body for body in runs):
            return Batch(bodies, line, count, runs)
