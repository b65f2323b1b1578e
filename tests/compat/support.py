"""Two builds of paneld, and a place to run either of them with a host and a private bus."""

import binascii
import os
import select
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from jeepney import DBusAddress, DBusErrorResponse, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

# Only a hang takes this many seconds.
PATIENCE = 120
SERVICE = "org.paneld.Panel1"
TAIL = bytes.fromhex("E4 1B 11 EE")

# No program under test may find this machine's buses or its systemd.
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "TZ": "UTC",
    "DBUS_SESSION_BUS_ADDRESS": "unix:path=/nonexistent",
    "DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/nonexistent",
}

NO_DEVICES = "".join(
    f'{table}.device = "none"\n' for table in ["display", "touch", "backlight", "audio"]
)


def run(*command, check=True, **options):
    options.setdefault("env", ENVIRONMENT)
    options.setdefault("timeout", 10 * PATIENCE)
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, check=False, **options)
    if check and done.returncode != 0:
        raise AssertionError(f"{words[:4]} failed:\n{done.stdout}{done.stderr}")
    return done


def wait_until(what, condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(0.01)


class Build:
    """The programs of one version, and the tree that they were built from."""

    def __init__(self, programs, tree):
        self.programs, self.tree = Path(programs), Path(tree)
        self.paneld = self.programs / "paneld"
        self.panelctl = self.programs / "panelctl"

    def ctl(self, *arguments, **options):
        return run(self.panelctl, *arguments, **options)


OLD = Build(os.environ["OLD_BIN"], os.environ["OLD_TREE"])
NEW = Build(os.environ["NEW_BIN"], Path(__file__).resolve().parents[2])

DEMO = OLD.tree / "examples/demo"
STARTER = OLD.tree / "examples/starter"
WIDGETS = OLD.tree / "tests/scenarios/widgets"
GALLERY = sorted((OLD.tree / "examples/gallery").iterdir())


def frame(body):
    return b"\xaa" + body + binascii.crc_hqx(body, 0).to_bytes(2, "big") + TAIL


class Case(unittest.TestCase):
    maxDiff = 4000

    def folder(self, parent=None):
        return Path(self.enterContext(tempfile.TemporaryDirectory(dir=parent)))

    def spawn(self, command, **options):
        """Starts a process that ends with the test."""
        process = subprocess.Popen([str(word) for word in command], **options)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process


class Board:
    """The folders and the bus of one board. Either build can run on it, one at a time."""

    def __init__(self, case, project=None, config=""):
        self.case, self.project = case, project
        self.folder = case.folder()
        # A screen is saved only on tmpfs.
        self.runtime = case.folder("/dev/shm")
        (self.folder / "paneld.toml").write_text(NO_DEVICES + config)
        self.address = f"unix:path={self.folder}/bus"
        self.environment = ENVIRONMENT | {"DBUS_SESSION_BUS_ADDRESS": self.address}
        rules = (
            '<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>'
        )
        (self.folder / "bus.conf").write_text(
            f"<busconfig><listen>{self.address}</listen>"
            f'<policy context="default">{rules}</policy></busconfig>'
        )
        bus = case.spawn(
            ["dbus-daemon", "--nofork", "--print-address", "--config-file=bus.conf"],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        bus.stdout.readline()
        self.bus = case.enterContext(open_dbus_connection(self.address))

    def start(self, build, *flags):
        return Panel(self, build, flags)

    def ctl(self, build, *arguments, **options):
        return build.ctl(
            "--bus", "session", *arguments, env=self.environment, **options
        )

    def call(self, method, signature=None, *arguments, interface=SERVICE):
        target = DBusAddress("/org/paneld/Panel1", SERVICE, interface)
        message = new_method_call(target, method, signature, arguments)
        return unwrap_msg(self.bus.send_and_get_reply(message, timeout=PATIENCE))


class Panel:
    """A running daemon, and the host at the other end of its pseudo-terminal."""

    def __init__(self, board, build, flags):
        self.board, folder = board, board.folder
        command = [
            build.paneld,
            "--bus",
            "session",
            "--runtime-dir",
            board.runtime,
            *flags,
        ]
        command += [
            "--config",
            "paneld.toml",
            "--state-dir",
            folder / "state",
            "--pty",
            "port",
        ]
        command += ["--project", board.project] if board.project else []
        with open(folder / "log", "w") as log:
            self.process = board.case.spawn(
                command, cwd=folder, env=board.environment, stdout=log, stderr=log
            )
        wait_until("paneld is on the bus", self.is_up)
        self.open_port()
        self.greeting = self.unread()

    def open_port(self):
        self.port = os.open(self.board.folder / "port", os.O_RDWR | os.O_NOCTTY)
        self.received = b""

    def close_port(self):
        os.close(self.port)

    def is_up(self):
        assert self.process.poll() is None, self.log()
        try:
            self.board.call("Ping", interface="org.freedesktop.DBus.Peer")
        except DBusErrorResponse:
            return False
        return True

    def log(self):
        return (self.board.folder / "log").read_text()

    def read(self):
        """The body of the next frame, in hex."""
        while TAIL not in self.received:
            assert select.select([self.port], [], [], PATIENCE)[0], self.log()
            self.received += os.read(self.port, 4096)
        start, self.received = self.received.split(TAIL, 1)
        assert frame(start[1:-2]) == start + TAIL, start.hex(" ")
        return start[1:-2].hex(" ").upper()

    def unread(self):
        """Every frame up to the reply to a BE that is sent now."""
        os.write(self.port, frame(b"\xbe"))
        return list(
            iter(lambda: None if (body := self.read())[:2] == "BE" else body, None)
        )

    def send(self, body):
        """Sends a command, and gives its reply and any events."""
        os.write(self.port, frame(bytes.fromhex(body)))
        return self.unread()

    def touch(self, phase, x=0, y=0):
        self.board.call("Touch", "sqq", phase, x, y)
        return self.unread()

    def tap(self, x, y):
        return self.touch("down", x, y) + self.touch("up")

    def screenshot(self):
        """The pixels of the screen, whatever way the PNG file packs them."""
        (png,) = self.board.call("Screenshot")
        decoded = subprocess.run(
            ["convert", "png:-", "rgb:-"], input=png, capture_output=True, check=True
        )
        return decoded.stdout

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.wait(PATIENCE)
        self.close_port()
