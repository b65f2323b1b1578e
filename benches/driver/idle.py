"""How often any thread of the daemon wakes while nothing happens."""

import socket
import subprocess
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from .context import BenchError, Context, need_packages, run
from .daemon import Daemon, ended_after, running, status
from .table import Row

# By then the threads that only a start needs have ended.
SETTLING_S = 12
SECONDS = 20

# As in the service's unit.
WATCHDOG_USEC = 20_000_000

SERVICE = "org.paneld.Panel1"
BUS = """<busconfig><listen>{}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""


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


def sleeps(daemon: Daemon) -> dict[str, int]:
    """How often each thread has gone to sleep."""
    return {
        task.name: status((task / "status").read_text())["voluntary_ctxt_switches"]
        for task in daemon.proc("task").iterdir()
    }


def meals(systemd: socket.socket) -> int:
    """How often the watchdog has been fed since the last call."""
    count = 0
    with suppress(BlockingIOError):
        while True:
            count += b"WATCHDOG=1" in systemd.recv(4096, socket.MSG_DONTWAIT)
    return count


def watch(context: Context, has_watchdog: bool) -> Row:
    """The demo's home page, with a bus, a framebuffer and a serial port."""
    with (
        TemporaryDirectory() as folder,
        private_bus(Path(folder)) as address,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd,
    ):
        systemd.bind(f"{folder}/notify")
        environment = {"DBUS_SESSION_BUS_ADDRESS": address}
        if has_watchdog:
            environment["NOTIFY_SOCKET"] = f"{folder}/notify"
            environment["WATCHDOG_USEC"] = str(WATCHDOG_USEC)
        with running(context, None, environment=environment) as daemon:
            time.sleep(SETTLING_S)
            meals(systemd)
            before = sleeps(daemon)
            time.sleep(SECONDS)
            after, fed = sleeps(daemon), meals(systemd)
            # It fails unless the daemon is on the bus.
            ping = (f"--dest={SERVICE}", "/", "org.freedesktop.DBus.Peer.Ping")
            run("dbus-send", f"--bus={address}", "--print-reply", *ping)
    if has_watchdog and not fed:
        raise BenchError("the watchdog was never fed")
    woken = sum(count - before.get(task, 0) for task, count in after.items())
    woken += len(before.keys() - after.keys())
    return Row(
        f"Wake-ups in {SECONDS} s idle, {'with' if has_watchdog else 'no'} watchdog",
        f"{woken} in {len(after)} threads",
        target=f"the watchdog's {fed}" if has_watchdog else "none",
        met=woken <= fed,
    )


def rows(context: Context) -> Iterable[Row]:
    """A row without systemd, and one with a stand-in for it."""
    need_packages("dbus-daemon:dbus-daemon", "dbus-bin:dbus-send")
    return [watch(context, has_watchdog) for has_watchdog in (False, True)]
