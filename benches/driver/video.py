"""The CPU time of playing 720p H.264, against the ffmpeg tool's for decoding it."""

import mmap
import os
import resource
import shutil
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median

from .context import BenchError, Context, need_packages, run
from .daemon import Daemon, running, write_project
from .table import Row, duration, times

SECONDS, RATE = 10, 30
FRAMES = SECONDS * RATE
ROUNDS = 3
TARGET = 1.15
FFMPEG = ("ffmpeg", "-nostdin", "-v", "error", "-y")
PLAY = b"\xfb\x00"

# Each frame has its number, from 1, in this many cells along its top edge.
BITS, CELLS = 9, 16

# As many as paneld-video takes.
THREADS = min(len(os.sched_getaffinity(0)), 4)


def clip(context: Context) -> Path:
    """A moving test picture with grain: High profile, 4 Mbit/s and no sound."""
    need_packages("ffmpeg:ffmpeg")
    path = context.folder("video") / "clip.mp4"
    if not path.exists():
        cell = 1280 // CELLS
        steps = [f"testsrc2=1280x720:rate={RATE}:duration={SECONDS}"]
        steps += ["noise=alls=6:allf=t", f"drawbox=0:0:{cell * BITS}:48:black:t=fill"]
        # In Gray code, so that a frame which is half written reads as itself or the one before.
        steps += [
            f"drawbox={cell * bit}:0:{cell}:48:white:t=fill:"
            f"enable='mod(floor((n+1+{1 << bit})/{2 << bit}),2)'"
            for bit in range(BITS)
        ]
        encoder = [
            "-c:v",
            "libx264",
            "-preset",
            "veryfast",
            "-b:v",
            "4M",
            "-pix_fmt",
            "yuv420p",
        ]
        draft = path.with_name("draft.mp4")
        run(*FFMPEG, "-f", "lavfi", "-i", ",".join(steps), *encoder, draft)
        draft.rename(path)
    return path


def project(context: Context, name: str, size: tuple[int, int], more: str = "") -> Path:
    """A project whose video 0 is the clip. `more` continues that record."""
    folder = context.folder(f"video/{name}")
    shutil.copy(clip(context), folder)
    return write_project(folder, size, f'[[video]]\nid = 0\nfile = "clip.mp4"\n{more}')


def cpu_seconds(daemon: Daemon) -> tuple[float, float]:
    """The CPU time of the daemon, and of the decoders that it has reaped."""
    fields = daemon.proc("stat").read_text().rpartition(")")[2].split()
    user, system, child_user, child_system = map(int, fields[11:15])
    tick = os.sysconf("SC_CLK_TCK")
    return (user + system) / tick, (child_user + child_system) / tick


def number_shown(screen: mmap.mmap, width: int) -> int:
    """The number of the frame in the framebuffer, or 0 for none."""
    number = digit = 0
    for bit in reversed(range(BITS)):
        x = width * (2 * bit + 1) // (2 * CELLS)
        digit ^= screen[2 * (8 * width + x) + 1] >> 7
        number = number << 1 | digit
    return number


def play(context: Context, size: tuple[int, int]) -> tuple[float, float, int]:
    """The daemon's CPU time, the decoder's, and how many frames reached the framebuffer."""
    with (
        running(context, project(context, "whole", size), size=size) as daemon,
        daemon.screen.open("r+b") as file,
        mmap.mmap(file.fileno(), 0) as screen,
    ):
        before, _ = cpu_seconds(daemon)
        daemon.host.send(PLAY)
        seen, deadline = set[int](), time.monotonic() + 6 * SECONDS
        while time.monotonic() < deadline:
            for _ in range(25):
                seen.add(number_shown(screen, size[0]))
                time.sleep(0.008)
            own, decoder = cpu_seconds(daemon)
            if decoder:
                return own - before, decoder, len(seen - {0})
        raise BenchError("the video did not end")


def decode(context: Context, size: tuple[int, int]) -> float:
    """The CPU time of ffmpeg, which runs flat out and throws its frames away."""
    source = clip(context)
    scale = f"scale={size[0]}:{size[1]}:flags=bilinear,format=rgb565le"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    threads = ("-threads", str(THREADS), "-filter_threads", "1")
    run(*FFMPEG, *threads, "-i", source, "-vf", scale, "-f", "null", "-")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def rows(context: Context) -> Iterable[Row]:
    """A row for the clip scaled to a usual panel, and one for its own size."""
    for size in (800, 450), (1280, 720):
        plays, peers = [], []
        for _ in range(ROUNDS):
            plays.append(play(context, size))
            peers.append(decode(context, size))
        own, decoder, _ = sorted(plays, key=lambda each: each[0] + each[1])[ROUNDS // 2]
        shown = min(count for _, _, count in plays)
        ratio = (own + decoder) / median(peers)
        yield Row(
            f"CPU for {SECONDS} s of 720p H.264, shown at {size[0]}x{size[1]}",
            f"{duration((own + decoder) * 1e9)} ({duration(own * 1e9)} in the daemon), "
            f"{FRAMES - shown} of {FRAMES} frames dropped",
            f"ffmpeg {duration(median(peers) * 1e9)}",
            times(ratio),
            f"at most {TARGET}x",
            ratio <= TARGET and shown == FRAMES,
        )
