"""Resident memory: the demo on the emulated ARM926, and a project of 1,000 pictures."""

import shutil
import socket
import struct
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from .context import REPOSITORY, BenchError, Context, need_packages, run
from .daemon import SOURCES, Host, ended_after, frame, running, status, write_project
from .table import Row

TARGET_KB = 12 * 1024
PICTURES, CACHE_MB = 1000, 8

# Every page but the video's, the Chinese greeting, the keyboard and a keypad; then home.
TOUR = "9A02 9A03 9A05 9A0B 9A06 A600 9A06 A400 9A07 9A0C 9A04 9A22 9A0D 9A0E 9A01"
SECONDS_A_PAGE = 1
SET_CLOCK = bytes([0x8C, 30, 1, 1, 0, 0, 0, 0])

# What the package recommends, and the demo maps if it is there.
EXTRAS = {
    "fonts-wqy-microhei": "usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "rime-data-pinyin-simp": "usr/share/rime-data/pinyin_simp.dict.yaml",
}


def megabytes(kilobytes: float) -> str:
    """A size in the kernel's kB, as MB of 1,024 of them."""
    return f"{kilobytes / 1024:.1f} MB"


def guest_root(context: Context) -> Path:
    """The guest's files: the 32-bit release build, libasound, a font and a dictionary."""
    need_packages(*EXTRAS)
    root = context.folder("memory/root")
    sound = "usr/lib/arm-linux-gnueabi/libasound.so.2"
    files = {
        "bin/paneld": context.arm_binaries() / "paneld",
        "bin/memory": SOURCES / "memory",
        sound: context.cross_cache() / "sysroot-armel" / sound,
        **{path: Path("/", path) for path in EXTRAS.values()},
    }
    for path, source in files.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, root / path)
    return root


def tour_guest(context: Context, report: Path) -> None:
    """Visits the demo's pages in both of the guest's runs. Its output goes to `report`."""
    root, arm9 = guest_root(context), REPOSITORY / "scripts/arm9"
    run(arm9, "--prepare")
    with (
        TemporaryDirectory() as folder,
        report.open("wb") as output,
        socket.socket(socket.AF_UNIX) as uart,
    ):
        options = ["--uart", f"{folder}/uart", "--timeout", "600"]
        command = [str(arm9), *options, str(root), "memory"]
        with ended_after(subprocess.Popen(command, stdout=output)) as guest:
            while uart.connect_ex(f"{folder}/uart") and guest.poll() is None:
                time.sleep(0.1)
            host = Host(uart.fileno(), guest, patience=300)
            for _ in range(2):
                host.await_start()
                for page in TOUR.split():
                    host.send(bytes.fromhex(page))
                    time.sleep(SECONDS_A_PAGE)
                uart.sendall(frame(SET_CLOCK))
            if guest.wait() != 0:
                raise BenchError(f"the guest failed; see {report}")


def demo_rows(context: Context) -> Iterable[Row]:
    """The report that they come from also has the daemon's `smaps`."""
    report = context.folder("memory") / "arm9.txt"
    tour_guest(context, report)
    lines = [line.partition(" ") for line in report.read_text().splitlines()]
    for name, what in ("later", ""), ("first", ", first start"):
        own = "\n".join(rest for first, _, rest in lines if first == name)
        if "display fb:/dev/fb0: 800x600" not in own:
            raise BenchError(f"the guest's framebuffer was not drawn on; see {report}")
        sizes = status(own)
        yield Row(
            f"Resident memory, demo on the ARM926{what}",
            f"{megabytes(sizes['VmRSS'])}: {megabytes(sizes['RssAnon'])} anonymous, "
            f"{megabytes(sizes['RssFile'])} of files; peak {megabytes(sizes['VmHWM'])}",
            target=f"at most {TARGET_KB // 1024} MB",
            met=sizes["VmRSS"] <= TARGET_KB,
        )


def bitmap(width: int, height: int, number: int) -> bytes:
    """A BMP file of one colour. The width must be a multiple of 4."""
    pixels = number.to_bytes(3, "little") * (width * height)
    header = struct.pack("<2sI4xI", b"BM", 54 + len(pixels), 54)
    return header + struct.pack("<IiiHH24x", 40, width, height, 1, 24) + pixels


def album(context: Context, count: int) -> Path:
    """A project of images: a page in every fifty, and the rest icons and tiles."""
    folder, records = context.folder(f"memory/album-{count}"), ""
    for number in range(count):
        small = [(16, 16), (48, 48), (96, 96), (200, 150)][number % 4]
        if not (file := folder / f"{number}.bmp").exists():
            file.write_bytes(bitmap(*(small if number % 50 else (800, 480)), number))
        records += f'[[image]]\nid = {number}\nfile = "{file.name}"\n'
    return write_project(folder, (800, 480), records)


def most_resident(context: Context, count: int) -> int:
    """The most kB that the native daemon holds after any of `count` pictures is drawn."""
    limits = f"[limits]\npicture_cache_mb = {CACHE_MB}"
    with running(context, album(context, count), config=limits) as daemon:

        def resident() -> int:
            # Unlike `status`, this is exact on a machine with several processors.
            return status(daemon.proc("smaps_rollup").read_text())["Rss"]

        time.sleep(0.5)
        most = resident()
        for number in range(count):
            daemon.host.send(b"\x8f" + bytes(6) + number.to_bytes(2, "big"))
            most = max(most, resident())
        return most


def album_row(context: Context) -> Row:
    """The first of the three runs may have to convert the pictures."""
    empty = median(most_resident(context, 0) for _ in range(3))
    full = max(most_resident(context, PICTURES) for _ in range(3))
    return Row(
        f"Resident memory that {PICTURES:,} pictures add, all drawn",
        megabytes(full - empty),
        f"an empty project {megabytes(empty)}",
        target=f"the cache's {CACHE_MB} MB",
        met=full - empty <= CACHE_MB * 1024,
    )


def rows(context: Context) -> Iterable[Row]:
    """The demo, and then the pictures."""
    yield from demo_rows(context)
    yield album_row(context)
