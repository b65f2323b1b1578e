#!/usr/bin/env python3
"""Plays the firmware of an espresso machine, for the project in examples/demo."""

import argparse
import binascii
import math
import os
import select
import struct
import sys
import termios
import time
import tty

START, TAIL = b"\xaa", b"\xe4\x1b\x11\xee"
IMAGE, MACRO, BUTTON, AREA, BAR, PING, TEXT = 0x8F, 0x9A, 0xA0, 0xA2, 0xB0, 0xBE, 0xC0
DONE, RELEASED, PRESSED, READY = 0x00, 0x30, 0x31, 0x5A
KINDS = {IMAGE: "image", MACRO: "macro", BUTTON: "button", AREA: "area"}
KINDS |= {BAR: "bar", PING: "panel", TEXT: "text"}
STATUS = {DONE: "done", 1: "bad value", 2: "unknown", 3: "over a limit", 4: "bad CRC"}
STATUS |= {5: "unreadable", 0x55: "no project", READY: "ready"}
STATUS |= {RELEASED: "released", PRESSED: "pressed"}

# Ids from panel.toml.
HOME, BREW, BREWING, SETTINGS = 1, 2, 3, 4  # macros
TEMPERATURE, DRINK, RECIPE, PHASE, TIME, WEIGHT = 0, 16, 17, 18, 19, 20  # texts
LEVEL_TEXTS = (3, 4)  # by bar: water, beans. Their areas are numbered like the bars
PROGRESS = 2  # bar
PAGE_BUTTONS = {0: HOME, 1: BREW, 2: SETTINGS, 33: HOME}
DRINK_BUTTONS = {16: ("Espresso", 36), 17: ("Lungo", 72), 18: ("Cappuccino", 36)}
DRINK_BUTTONS |= {19: ("Latte", 40), 32: ("Espresso", 36)}

SHOT_SECONDS, SOAK_SECONDS = 25, 3


def crc(body: bytes) -> bytes:
    """CRC-16/XMODEM, high byte first."""
    return binascii.crc_hqx(body, 0).to_bytes(2, "big")


class Panel:
    """The serial link: one command at a time, with the panel's events set aside."""

    def __init__(self, port: str) -> None:
        self.fd = os.open(port, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        tty.setraw(self.fd)
        mode = termios.tcgetattr(self.fd)
        mode[tty.CFLAG] |= termios.CLOCAL | termios.CREAD
        mode[tty.ISPEED] = mode[tty.OSPEED] = termios.B115200
        termios.tcsetattr(self.fd, termios.TCSAFLUSH, mode)
        os.set_blocking(self.fd, True)
        self.unread = b""
        self.events: list[bytes] = []

    def listen(self, seconds: float, reply: bytes = b"") -> bool:
        """Waits for a body that starts with `reply`, or with none, for any event."""
        deadline = time.monotonic() + seconds
        while True:
            while TAIL in self.unread:
                frame, _, self.unread = self.unread.partition(TAIL)
                body = frame[-5:-2]  # All that this project sends is three bytes long.
                if len(body) < 3 or not frame.endswith(START + body + crc(body)):
                    continue
                op, number, status = body
                words = (
                    f"{KINDS.get(op, 'command')} {number}: {STATUS.get(status, '?')}"
                )
                print(f"<- {body.hex(' ').upper():32} {words}", flush=True)
                if reply and body.startswith(reply):
                    return True
                self.events.append(body)
            left = deadline - time.monotonic()
            if self.events and not reply:
                return True
            if left <= 0 or not select.select([self.fd], [], [], left)[0]:
                return False
            if not (data := os.read(self.fd, 256)):
                raise ConnectionError("the port closed")
            self.unread = self.unread[-16:] + data

    def write(self, body: bytes, words: str) -> None:
        """Frames a body and sends it."""
        print(f"-> {body.hex(' ').upper():32} {words}", flush=True)
        os.write(self.fd, START + body + crc(body) + TAIL)

    def command(self, op: int, number: int, data: bytes = b"", words: str = "") -> None:
        """Sends a command and waits until it is drawn."""
        self.write(bytes([op, number]) + data, f"{KINDS[op]} {number}: {words}")
        if not self.listen(5, bytes([op, number])):
            raise TimeoutError("the panel stopped answering")

    def wait_until_ready(self) -> None:
        """Asks again and again, since what is sent while Linux boots is lost."""
        for _ in range(60):
            self.write(bytes([PING]), "are you ready?")
            if self.listen(0.5, bytes([PING, 0, READY])):
                return
        raise TimeoutError("the panel was not ready within 30 s")


class Machine:
    """The simulated machine, and the page that it believes is on screen."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.levels = [84, 61]
        self.drink = ("", 0)
        self.open(HOME)

    def open(self, page: int) -> None:
        """Draws a page, even if a button just did: a late value may have landed on it."""
        self.page, self.opened = page, time.monotonic()
        self.shown: dict[tuple[int, int], bytes] = {}
        self.panel.command(MACRO, page, words="draw the page")

    def show(self, op: int, number: int, data: bytes, words: str) -> None:
        """Sends a value unless the screen has it already."""
        if self.shown.get((op, number)) != data:
            self.shown[op, number] = data
            self.panel.command(op, number, data, words)

    def text(self, number: int, text: str) -> None:
        self.show(TEXT, number, text.encode(), f'"{text}"')

    def bar(self, number: int, value: int) -> None:
        self.show(BAR, number, value.to_bytes(2, "big"), str(value))

    def react(self, op: int, number: int, status: int) -> None:
        """Follows an event from the panel."""
        if (op, number, status) == (MACRO, 0, DONE):  # The panel has restarted.
            self.open(HOME)
        elif (op, status) == (AREA, RELEASED) and number < len(self.levels):
            self.levels[number] = 100
        elif (op, status) == (BUTTON, RELEASED) and number in PAGE_BUTTONS:
            self.open(PAGE_BUTTONS[number])
        elif (op, status) == (BUTTON, RELEASED) and number in DRINK_BUTTONS:
            self.drink = DRINK_BUTTONS[number]
            self.levels = [max(level - 4, 0) for level in self.levels]
            self.open(BREWING)

    def update(self) -> None:
        """Sends the current page's values."""
        elapsed = time.monotonic() - self.opened
        if self.page == BREWING and elapsed > SHOT_SECONDS + 4:
            self.open(HOME)
        if self.page == HOME:
            self.text(TEMPERATURE, f"{93 + 0.4 * math.sin(elapsed / 2):.1f}")
            for number, level in enumerate(self.levels):
                self.bar(number, level)
                self.text(LEVEL_TEXTS[number], f"{level}%")
        elif self.page == BREWING:
            self.show_shot(min(elapsed, SHOT_SECONDS))

    def show_shot(self, elapsed: float) -> None:
        name, grams = self.drink
        poured = max(elapsed - SOAK_SECONDS, 0) / (SHOT_SECONDS - SOAK_SECONDS)
        self.bar(PROGRESS, round(1000 * elapsed / SHOT_SECONDS))
        self.text(TIME, f"{elapsed:.1f}")
        self.text(WEIGHT, f"{grams * poured:.1f}")
        glass = 6 if poured == 1 else math.ceil(5 * poured)
        self.show(IMAGE, 0, struct.pack(">HHBH", 194, 166, 0, glass), f"glass {glass}")
        self.text(PHASE, {0: "Pre-infusion", 6: "Enjoy"}.get(glass, "Extracting"))
        self.text(DRINK, name)
        self.text(RECIPE, f"18 g in, {grams} g out")


def run(port: str, seconds: float) -> None:
    panel = Panel(port)
    panel.wait_until_ready()
    machine = Machine(panel)
    end = time.monotonic() + seconds
    while True:
        while panel.events:
            machine.react(*panel.events.pop(0))
        machine.update()
        if time.monotonic() >= end:
            return
        panel.listen(0.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", help="the panel's serial port or pseudo-terminal")
    parser.add_argument(
        "--seconds", type=float, default=math.inf, help="stop after this long"
    )
    args = parser.parse_args()
    try:
        run(args.port, args.seconds)
    except KeyboardInterrupt:
        pass
    except (OSError, termios.error) as error:
        sys.exit(
            f"{args.port}: {error}. Check that `paneld --demo` is running on this port."
        )
