"""The real daemon on devices of its own, and a host that talks to it."""

import binascii
import os
import select
import subprocess
import time
import tty
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from .context import REPOSITORY, BenchError, Context, need_packages, run

SOURCES = REPOSITORY / "benches/daemon"
START, TAIL = b"\xaa", b"\xe4\x1b\x11\xee"
STARTED, PING, READY = b"\x9a\x00\x00", b"\xbe\x00", b"\xbe\x00\x5a"

# Nothing here may find one of the machine's own devices.
CONFIG = """
[touch]
device = "none"
[backlight]
device = "none"
[audio]
device = "none"
"""

BUS = """<busconfig><listen>{}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""


def frame(body: bytes) -> bytes:
    """A body as it goes on the wire."""
    return START + body + binascii.crc_hqx(body, 0).to_bytes(2, "big") + TAIL


def done(command: bytes) -> bytes:
    """The reply to a command that succeeds."""
    return READY if command == PING else command[:2] + b"\x00"


def compiled(context: Context, name: str, *flags: str) -> Path:
    """Builds one of the C files in benches/daemon."""
    need_packages("gcc:gcc", "libc6-dev")
    output = context.folder("daemon") / name
    run("gcc", "-O2", "-Wall", "-Wextra", *flags, SOURCES / f"{name}.c", "-o", output)
    return output


def preloading(context: Context, name: str) -> dict[str, str]:
    """Builds one of them as a library, and gives the environment that preloads it."""
    library = compiled(context, name, "-shared", "-fPIC")
    # LD_PRELOAD would split a path at its spaces.
    return {"LD_LIBRARY_PATH": str(library.parent), "LD_PRELOAD": library.name}


def write_project(folder: Path, size: tuple[int, int], records: str) -> Path:
    """Writes the manifest of a project, and gives its folder."""
    screen = f'width = {size[0]}\nheight = {size[1]}\nbackground = "#203040"'
    (folder / "panel.toml").write_text(f"format = 1\n[screen]\n{screen}\n{records}")
    return folder


@contextmanager
def terminal() -> Iterator[tuple[int, int]]:
    """A raw pseudo-terminal: the host's end, and the panel's."""
    ends = os.openpty()
    try:
        tty.setraw(ends[1])
        yield ends
    finally:
        for end in ends:
            os.close(end)


@contextmanager
def ended_after(process: subprocess.Popen[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    """Ends a process however the block is left."""
    with process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def private_bus(folder: Path) -> Iterator[str]:
    """Runs a D-Bus daemon, and gives its address."""
    address, config = f"unix:path={folder}/bus", folder / "bus.conf"
    config.write_text(BUS.format(address))
    command = ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"]
    with ended_after(subprocess.Popen(command, stdout=subprocess.PIPE)) as bus:
        if not (bus.stdout and bus.stdout.readline()):
            raise BenchError("dbus-daemon did not start")
        yield address


@dataclass
class Host:
    """The far end of the serial line."""

    fd: int
    panel: subprocess.Popen[bytes]
    """The daemon, or the emulator that runs it."""
    patience: float = 60
    """Against hangs only, in seconds."""
    unread: bytes = b""

    def await_frame(self, opcode: bytes) -> bytes:
        """The next body with this opcode. Others are events, and are passed over."""
        deadline = time.monotonic() + self.patience
        while time.monotonic() < deadline and self.panel.poll() is None:
            while TAIL in self.unread:
                head, _, self.unread = self.unread.partition(TAIL)
                if head.startswith(START + opcode):
                    return head[1:-2]
            if select.select([self.fd], [], [], 1)[0]:
                self.unread += os.read(self.fd, 4096)
        raise BenchError(f"the panel sent no frame with the opcode {opcode.hex()}")

    def send(self, command: bytes) -> None:
        """Sends a command, and waits until it has succeeded."""
        os.write(self.fd, frame(command))
        if (reply := self.await_frame(command[:1])) != done(command):
            raise BenchError(f"the reply to {command.hex(' ')} was {reply.hex(' ')}")

    def exchange(self, data: bytes, until: bytes) -> bytes:
        """Writes any amount, reading meanwhile, and gives all that came once `until` has."""
        heard, rest, has_come = bytearray(), memoryview(data), False
        os.set_blocking(self.fd, False)
        try:
            while rest or not has_come:
                writers = [self.fd] if rest else []
                readable, writable, _ = select.select(
                    [self.fd], writers, [], self.patience
                )
                if not readable and not writable:
                    raise BenchError(f"the panel never sent {until.hex(' ')}")
                if writable:
                    rest = rest[os.write(self.fd, rest[:4096]) :]
                if readable:
                    searched = max(0, len(heard) - len(until))
                    heard += os.read(self.fd, 65536)
                    has_come |= until in heard[searched:]
        finally:
            os.set_blocking(self.fd, True)
        return bytes(heard)

    def await_start(self) -> None:
        """Waits for the greeting, and then for a ping's reply that says "ready"."""
        self.await_frame(STARTED[:1])
        self.send(PING)


@dataclass
class Daemon:
    """A running paneld whose project is ready."""

    host: Host
    pid: int
    screen: Path
    """Its framebuffer, unless it was given another display."""
    start_ns: int
    """From just before the process was made to the first reply."""

    def proc(self, name: str) -> Path:
        """One of its files in /proc."""
        return Path(f"/proc/{self.pid}/{name}")

    def cpu_ns(self) -> int:
        """The processor time that all its threads have had."""
        # What clock_getcpuclockid(3) gives on Linux.
        return time.clock_gettime_ns(~self.pid << 3 | 2)


def status(text: str) -> dict[str, int]:
    """The numbers in a `status` file of /proc."""
    lines = (line.split() for line in text.splitlines())
    return {
        words[0].rstrip(":"): int(words[1])
        for words in lines
        if len(words) > 1 and words[1].isdecimal()
    }


@contextmanager
def running(
    context: Context,
    project: Path | None,
    *,
    size: tuple[int, int] = (800, 480),
    display: str = "",
    config: str = "",
    environment: Mapping[str, str] | None = None,
) -> Iterator[Daemon]:
    """Runs a project, or else the demo, with the saved screen on as in the service.

    Unless `display` holds the keys of another, it draws on a file of `size` in memory.
    It has a bus only if `environment` names a session bus.
    """
    environment = environment or {}
    log = context.folder("daemon") / "paneld.log"
    cache = context.folder(f"daemon/cache/{project.name if project else 'built-in'}")
    with (
        TemporaryDirectory(dir="/dev/shm") as name,
        terminal() as (near, far),
        log.open("wb") as errors,
    ):
        folder = Path(name)
        screen, settings = folder / "framebuffer", folder / "paneld.toml"
        screen.write_bytes(bytes(size[0] * size[1] * 2))
        display = display or f'device = "fb:{screen}"\nsize = {list(size)}'
        settings.write_text(f"{CONFIG}[display]\n{display}\n{config}\n")
        bus = "session" if "DBUS_SESSION_BUS_ADDRESS" in environment else "none"
        command: list[str | Path] = [context.release_binaries() / "paneld"]
        command += ["--project", project] if project else ["--demo"]
        command += ["--config", settings, "--serial", os.ttyname(far), "--bus", bus]
        command += ["--state-dir", folder / "state", "--runtime-dir", folder / "run"]
        command += ["--cache-dir", cache]
        began = time.perf_counter_ns()
        process = subprocess.Popen(command, env=environment, stderr=errors)
        with ended_after(process):
            try:
                host = Host(near, process)
                host.await_start()
                yield Daemon(host, process.pid, screen, time.perf_counter_ns() - began)
                if not (folder / "run/screen").exists():
                    raise BenchError("paneld kept no saved screen")
            except BenchError as error:
                raise BenchError(f"{error}; see {log}") from error
