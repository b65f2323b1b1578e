"""The serial link to a panel: frames, replies and events. It suits any project."""

import binascii
import os
import select
import termios
import time
import tty
from enum import IntEnum

START, TAIL = b"\xaa", b"\xe4\x1b\x11\xee"
DONE, RELEASED, PRESSED, READY = 0x00, 0x30, 0x31, 0x5A
STATUS = {DONE: "done", 1: "bad value", 2: "unknown", 3: "over a limit", 4: "bad CRC"}
STATUS |= {5: "unreadable", 0x55: "no project", READY: "ready"}
STATUS |= {RELEASED: "released", PRESSED: "pressed"}
LONGEST_FRAME = len(START) + 4096 + 2 + len(TAIL)


class Op(IntEnum):
    """The first byte of a body."""

    IMAGE = 0x8F
    NUMBER = 0x90
    SLIDER = 0x94
    RING_SLIDER = 0x96
    MACRO = 0x9A
    ICON = 0x9B
    PAGER = 0x9C
    BUTTON = 0xA0
    AREA = 0xA2
    KEYPAD = 0xA4
    KEYBOARD = 0xA6
    BAR = 0xB0
    NEEDLE = 0xB1
    SAMPLES = 0xB2
    CURVE = 0xB3
    SOUND = 0xB8
    BACKLIGHT = 0xBA
    PING = 0xBE
    TEXT = 0xC0
    SWIPE = 0xC9
    SELECT_REGISTER = 0xCB
    READ_REGISTER = 0xCD
    RING = 0xDC


KINDS = {op.value: op.name.lower().replace("_", " ") for op in Op}


def crc(body: bytes) -> bytes:
    """CRC-16/XMODEM, high byte first."""
    return binascii.crc_hqx(body, 0).to_bytes(2, "big")


def body_of(frame: bytes) -> bytes:
    """The body of what came before a tail, or nothing. Noise may precede its start."""
    for at in range(len(frame) - 5):
        body = frame[at + 1 : -2]
        if frame[at:] == START + body + crc(body):
            return body
    return b""


def meaning(body: bytes) -> str:
    """What the panel said, for the log."""
    if body[0] in (Op.SLIDER, Op.RING_SLIDER):
        return f"at {body[2]}"
    return STATUS.get(body[2], "?") if len(body) == 3 else "input"


def log(arrow: str, body: bytes, words: str) -> None:
    data = body[:10].hex(" ").upper() + (" .." if len(body) > 10 else "")
    kind = KINDS.get(body[0], "command")
    print(f"{arrow} {data:32} {kind} {body[1]}: {words}", flush=True)


class Panel:
    """One command at a time, with the panel's events set aside."""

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

    def listen(self, seconds: float, reply: bytes = b"") -> bytes:
        """Waits for a body that starts with `reply`, or with none, until any event."""
        deadline = time.monotonic() + seconds
        while True:
            # No text holds the tail, since it is not valid UTF-8.
            while TAIL in self.unread:
                frame, _, self.unread = self.unread.partition(TAIL)
                if not (body := body_of(frame)):
                    continue
                log("<-", body, meaning(body))
                if reply and body.startswith(reply):
                    return body
                self.events.append(body)
            left = deadline - time.monotonic()
            if self.events and not reply:
                return b""
            if left <= 0 or not select.select([self.fd], [], [], left)[0]:
                return b""
            if not (data := os.read(self.fd, 256)):
                raise ConnectionError("the port closed")
            self.unread = self.unread[-LONGEST_FRAME:] + data

    def write(self, body: bytes, words: str) -> None:
        """Frames a body and sends it."""
        log("->", body, words)
        os.write(self.fd, START + body + crc(body) + TAIL)

    def command(self, op: Op, number: int, data: bytes = b"", words: str = "") -> bytes:
        """Sends a command, waits until it is done and returns the reply."""
        self.write(bytes([op, number]) + data, words)
        # A register's value takes the place of the echoed number.
        echo = bytes([op] if op == Op.READ_REGISTER else [op, number])
        if not (reply := self.listen(5, echo)):
            raise TimeoutError("the panel stopped answering")
        return reply

    def register(self, number: int) -> int:
        """Reads one of the panel's byte registers."""
        self.command(Op.SELECT_REGISTER, number, words="for reading")
        return self.command(Op.READ_REGISTER, 0, words="its value?")[1]

    def wait_until_ready(self) -> None:
        """Asks again and again, since what is sent while Linux boots is lost."""
        for _ in range(60):
            self.write(bytes([Op.PING, 0]), "are you ready?")
            if self.listen(0.5, bytes([Op.PING, 0, READY])):
                return
        raise TimeoutError("the panel was not ready within 30 s")
