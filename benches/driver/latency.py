"""From a command to its reply over a pseudo-terminal, against a bare echo."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import quantiles

from . import video
from .context import BenchError, Context
from .daemon import (
    PING,
    compiled,
    done,
    ended_after,
    frame,
    preloading,
    running,
    terminal,
)
from .table import Row, duration, times

ROUNDS, COMMANDS = 7, 1000
TARGET, VIDEO_TARGET_NS = 3, 2e6

# Text 0 is the demo's temperature, at 56 px.
NUMBERS = [b"\xc0\x00" + f"{tenths / 10:.1f}".encode() for tenths in range(880, 960)]
KINDS = {"a ping": [PING], "a number drawn": NUMBERS}

SLOW_SIZE = (480, 320)
SLOW_RECORDS = """size = [480, 270]
repeat = true
[[text]]
id = 0
at = [8, 276]
width = 160
size = 32
color = "#ffffff"
"""


def percentile(
    host: Path, fd: int, commands: Sequence[bytes], reply: Callable[[bytes], bytes]
) -> float:
    """The 99th percentile of one round, in nanoseconds."""
    pairs = [frame(body).hex() for each in commands for body in (each, reply(each))]
    timed = subprocess.run(
        [host, str(COMMANDS), *pairs], stdin=fd, stdout=subprocess.PIPE, check=False
    )
    if timed.returncode != 0:
        raise BenchError("the timing host did not get its replies")
    return quantiles(map(int, timed.stdout.split()), n=100)[98]


def against_echo(context: Context, host: Path) -> Iterable[Row]:
    """The demo's home page on a framebuffer. The two sides take turns."""
    with (
        terminal() as (near, far),
        ended_after(
            subprocess.Popen([compiled(context, "echo")], stdin=far, stdout=far)
        ),
        running(context, None) as daemon,
    ):
        for kind, commands in KINDS.items():
            ours, echoes = [], []
            for _ in range(ROUNDS):
                ours.append(percentile(host, daemon.host.fd, commands, done))
                echoes.append(percentile(host, near, commands, bytes))
            ratio = min(ours) / min(echoes)
            yield Row(
                f"Reply to {kind}, 99th percentile",
                duration(min(ours)),
                f"echo {duration(min(echoes))}",
                times(ratio),
                f"at most {TARGET}x",
                ratio <= TARGET,
            )


def with_video(context: Context, host: Path) -> Iterable[Row]:
    """paneld's own ST7796 driver, on a stand-in for a bus too slow for the clip."""
    folder = context.folder("daemon")
    spi, gpio = folder / "spidev", folder / "gpiochip"
    for node in spi, gpio:
        node.write_bytes(b"")
    display = f'device = "spi:{spi}"\ncontroller = "st7796"\nrotation = 90\n'
    display += f'spi_hz = 10000000\ndc_pin = "{gpio}:0"'
    preload = preloading(context, "slow_bus")
    project = video.project(context, "slow", SLOW_SIZE, SLOW_RECORDS)

    def bus_ns() -> int:
        return int.from_bytes(spi.read_bytes(), sys.byteorder)

    with running(context, project, display=display, environment=preload) as daemon:
        daemon.host.send(video.PLAY)
        time.sleep(2)
        for kind, commands in KINDS.items():
            began, before = time.monotonic_ns(), bus_ns()
            ours = min(
                percentile(host, daemon.host.fd, commands, done) for _ in range(ROUNDS)
            )
            share = (bus_ns() - before) / (time.monotonic_ns() - began)
            yield Row(
                f"Reply to {kind} during video on an SPI panel, 99th percentile",
                f"{duration(ours)}, bus {share:.0%} busy",
                target=f"under {duration(VIDEO_TARGET_NS)}",
                # With less, the video has not really been playing.
                met=ours < VIDEO_TARGET_NS and share > 0.4,
            )


def rows(context: Context) -> Iterable[Row]:
    """Each figure is that of the quietest round, since a virtual machine stalls both sides."""
    host = compiled(context, "host")
    context.release_binaries()
    # As on a small board. It also keeps the time to wake another processor out of the figures.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        return [*against_echo(context, host), *with_video(context, host)]
    finally:
        os.sched_setaffinity(0, cores)
