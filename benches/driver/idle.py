"""How often any thread of the daemon wakes while nothing happens."""

import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from .context import BenchError, Context, need_packages, run
from .daemon import Daemon, private_bus, running, status
from .table import Row

# By then the threads that only a start needs have ended.
SETTLING_S = 12
SECONDS = 20

# As in the service's unit.
WATCHDOG_USEC = 20_000_000
# Four to a period, and one more if the watch begins and ends on one.
MOST_MEALS = 4 * SECONDS * 1_000_000 // WATCHDOG_USEC + 1

SERVICE = "org.paneld.Panel1"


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
    allowed = min(fed, MOST_MEALS)
    return Row(
        f"Wake-ups in {SECONDS} s idle, {'with' if has_watchdog else 'no'} watchdog",
        f"{woken} in {len(after)} threads",
        target=f"the watchdog's {allowed}" if has_watchdog else "none",
        met=woken <= allowed,
    )


def rows(context: Context) -> Iterable[Row]:
    """A row without systemd, and one with a stand-in for it."""
    need_packages("dbus-daemon:dbus-daemon", "dbus-bin:dbus-send")
    return [watch(context, has_watchdog) for has_watchdog in (False, True)]
