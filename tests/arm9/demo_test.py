"""Drives the demo on the emulated ARM926 over its UART, and looks at its display."""

import json
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from panel_link import DONE, READY, Op, Panel

TOP = Path(__file__).resolve().parents[2]
HOME_PICTURE = TOP / "docs/images/demo-home.png"
HOME, BREW, SET_CLOCK = 1, 2, 0x8C
# The project is 800x480, in the middle of an 800x600 display.
PROJECT = "800x480+0+60"
# Against hangs only, in seconds.
PATIENCE = 300


class Guest(Panel):
    """A panel whose UART and display are QEMU's."""

    def __init__(self, runner: subprocess.Popen[bytes], folder: Path) -> None:
        self.runner = runner
        self.fd = self.connect(folder / "uart").detach()
        self.unread, self.events = b"", []
        self.qmp = self.connect(folder / "qmp").makefile("rw")
        self.control("qmp_capabilities")

    def connect(self, path: Path) -> socket.socket:
        client = socket.socket(socket.AF_UNIX)
        while client.connect_ex(str(path)):
            if self.runner.poll() is not None:
                sys.exit("QEMU did not start")
            time.sleep(0.1)
        return client

    def control(self, command: str, **arguments: str) -> None:
        request = {"execute": command, "arguments": arguments}
        print(json.dumps(request), file=self.qmp, flush=True)
        for line in self.qmp:
            if "error" in (answer := json.loads(line)):
                break
            if "return" in answer:
                return
        sys.exit(f"QEMU did not carry out {command}")

    def expect(self, body: list[int], reply: list[int]) -> None:
        self.write(bytes(body), "")
        if (got := self.listen(PATIENCE, bytes(reply[:1]))) != bytes(reply):
            sys.exit(f"the reply was '{got.hex(' ')}', not '{bytes(reply).hex(' ')}'")

    def await_picture(self, shot: Path, wanted: bytes, same: bool, fault: str) -> None:
        """A reply may come before the display is written, so this looks repeatedly."""
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            self.control("screendump", filename=str(shot))
            if (rgb565(shot, "-crop", PROJECT) == wanted) == same:
                return
            time.sleep(0.5)
        sys.exit(f"{fault}; see {shot}")


def rgb565(picture: Path, *options: str) -> bytes:
    """The bits that the display holds. The PL110 widens them with zeros, unlike paneld."""
    rgb = subprocess.check_output(
        ["convert", picture, *options, "-depth", "8", "rgb:-"]
    )
    return bytes(value >> (2 if at % 3 == 1 else 3) for at, value in enumerate(rgb))


def drive(guest: Guest, shot: Path) -> None:
    home = rgb565(HOME_PICTURE)
    if not guest.listen(PATIENCE, bytes([Op.MACRO, 0, DONE])):
        sys.exit("paneld did not announce its start")
    guest.expect([Op.PING, 0], [Op.PING, 0, READY])
    guest.await_picture(shot, home, True, f"the first page is not {HOME_PICTURE}")
    guest.expect([Op.MACRO, BREW], [Op.MACRO, BREW, DONE])
    guest.await_picture(shot, home, False, "the home page stayed on the display")
    guest.expect([Op.MACRO, HOME], [Op.MACRO, HOME, DONE])
    guest.await_picture(shot, home, True, "the home page did not come back")
    # This ends the guest, perhaps before a reply.
    guest.write(bytes([SET_CLOCK, 30, 1, 1, 0, 0, 0, 0]), "set the clock")


def main(root: str, shot: Path) -> int:
    # The path of a socket may have only about 100 bytes.
    with tempfile.TemporaryDirectory() as folder:
        options = ["--uart", f"{folder}/uart", "--qmp", f"{folder}/qmp"]
        command = [TOP / "scripts/arm9", *options, "--timeout", "600", root, "demo"]
        with subprocess.Popen(command) as runner:
            guest = Guest(runner, Path(folder))
            try:
                drive(guest, shot)
            except ConnectionError:
                sys.exit("the guest ended early")
            except SystemExit:
                guest.control("quit")
                raise
        return runner.returncode


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("Usage: demo_test.py ROOT SCREENSHOT.ppm; scripts/test-arm9 runs it")
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve()))
