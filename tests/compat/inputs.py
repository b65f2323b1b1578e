"""Seeded commands and touches that suit a project."""

import random
import re

from support import OLD

# For each opcode that shows something, the one that removes it.
REMOVERS = {
    0x80: 0x85, 0x81: 0x84, 0x88: 0x89, 0x94: 0x95, 0x96: 0x97, 0xA0: 0xA1,
    0xA2: 0xA3, 0xA4: 0xA5, 0xA6: 0xA7, 0xD9: 0xDB,
}  # fmt: skip
TEXTS = {0x90, 0x91, 0x98, 0x9F, 0xC0, 0xC1, 0xC2, 0xC3, 0xD0, 0xD1, 0xD2, 0xD3, 0xFC}
WORDS = [
    "",
    "0",
    "1",
    "10",
    "21.5",
    "-8",
    "A",
    "1001",
    "Brew time",
    "Wide words that must wrap",
]

# What moves by itself, or runs a macro that might.
TIMED = {0x81, 0x88, 0x92, 0x93, 0x9C, 0x9D, 0xAE, 0xB4, 0xD8, 0xD9, 0xFB}


class Inputs:
    def __init__(self, project, seed):
        self.random = random.Random(f"{project.name} {seed}")
        header = header_of(project)
        self.size = [
            int(side) for side in re.findall(r"_(?:WIDTH|HEIGHT) +(\d+)", header)[:2]
        ]
        records = re.findall(r"PANELD_RECORD\(0x(\w+), (\d+)\)", header)
        self.records = [(int(opcode, 16), int(number)) for opcode, number in records]
        manifest = (project / "panel.toml").read_text()
        places = re.findall(r"\b(?:at|center) = \[(\d+), (\d+)\]", manifest)
        self.places = [(int(x), int(y)) for x, y in places] or [(0, 0)]

    def point(self):
        """Mostly a place just inside some record."""
        pick = self.random
        if pick.random() < 0.3:
            return tuple(pick.randrange(side) for side in self.size)
        corner = pick.choice(self.places)
        return tuple(
            min(at + pick.randrange(30), side - 1)
            for at, side in zip(corner, self.size)
        )

    def command(self):
        """A body in hex."""
        pick = self.random
        body = (
            self.of_record()
            if self.records and pick.random() < 0.8
            else self.of_no_record()
        )
        return bytes(body).hex(" ").upper()

    def word(self, limit):
        return list(self.random.randrange(limit).to_bytes(2, "big"))

    def of_record(self):
        pick = self.random
        opcode, number = pick.choice(self.records)
        chance = pick.random()
        if chance < 0.1 and opcode in REMOVERS:
            return [REMOVERS[opcode], number]
        if chance > 0.97:
            return [0x9E, opcode]
        if chance > 0.94:
            number = pick.randrange(4)
        if opcode in TEXTS:
            return [opcode, number, *pick.choice(WORDS).encode()]
        if opcode == 0x8F:
            return [
                0x8F,
                0,
                *self.word(150),
                *self.word(100),
                pick.randrange(2),
                0,
                number,
            ]
        words = {0xB0: [120], 0xB1: [400], 0xDC: [400, 400]}.get(opcode, [])
        return [opcode, number, *(byte for limit in words for byte in self.word(limit))]

    def of_no_record(self):
        pick = self.random
        box = [*self.word(60), *self.word(40), 0, 180, 0, 100]
        colors = list(pick.randbytes(6))
        style = [
            pick.randrange(8, 40),
            pick.randrange(3),
            pick.randrange(3),
            pick.randrange(2),
        ]
        return pick.choice(
            [
                [0xBA, pick.randrange(18)],
                [0xBC, pick.choice([0, 1, 1, 1, 2])],
                [0xCB, pick.randrange(4)],
                [0xCC, pick.randrange(101)],
                [0xCD, 0],
                [pick.choice([0xCE, 0xCF]), pick.randrange(4)],
                [
                    0xB2,
                    pick.randrange(4),
                    *self.word(110),
                    *self.word(110),
                    *self.word(110),
                ],
                [0xFD, 0, *box, *colors, *style, *pick.choice(WORDS).encode()],
                [0x8E, pick.randrange(2)],
                [0xF7, pick.randrange(52)],
                [
                    pick.randrange(0xC0, 0xFB),
                    pick.randrange(3),
                    *pick.randbytes(pick.randrange(3)),
                ],
            ]
        )


HEADERS = {}


def header_of(project):
    if project not in HEADERS:
        HEADERS[project] = OLD.ctl("header", project).stdout
    return HEADERS[project]
