"""The worst that the line can carry, and a project of ten times the usual size."""

import random
import shutil
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, mkdtemp

from .context import BenchError, Context, need_packages
from .daemon import PING, READY, START, TAIL, Daemon, done, frame, running, status
from .memory import megabytes
from .start import DEMO, multiplied
from .table import Row, duration, times
from .worst_cases import Case, cases, heavy_macro, write_files

MEGABYTE = 1 << 20
NOISE_TARGET_NS, REPLY_TARGET_NS, GROWTH_TARGET = 1e9, 50e6, 10
ROUNDS, GROWTH_ROUNDS = 3, 7

SCREEN = '[screen]\nwidth = 800\nheight = 480\nencoding = "utf-8"\n'


@dataclass(frozen=True, order=True)
class Cost:
    """What some bytes cost. A busy machine stretches only the second figure much."""

    cpu_ns: int
    wall_ns: int

    def __str__(self) -> str:
        return f"{duration(self.cpu_ns)} CPU, {duration(self.wall_ns)} wall"


def cost(daemon: Daemon, data: bytes) -> tuple[Cost, bytes]:
    """Sends `data` with a ping behind it, and gives all that came until the ping's reply."""
    cpu, wall = daemon.cpu_ns(), time.perf_counter_ns()
    heard = daemon.host.exchange(data + frame(PING), until=frame(READY))
    return Cost(daemon.cpu_ns() - cpu, time.perf_counter_ns() - wall), heard


def noises() -> dict[str, bytes]:
    """Each is repeated to 1 MB."""
    chance = random.Random(1)
    pieces = (START, TAIL, TAIL[:3], b"\x00")
    return {
        "start bytes": START,
        "tails": TAIL,
        "starts and tails in turn": START + TAIL,
        "2,000 starts, then 500 tails": START * 2000 + TAIL * 500,
        "4,000 starts to each tail": START * 4000 + TAIL,
        "a good frame behind 4,000 starts": START * 4000 + frame(b"\xcb\x00"),
        "a good frame behind each bad one": START + TAIL + frame(b"\xcb\x00"),
        "random starts and tails": b"".join(chance.choices(pieces, k=MEGABYTE // 2)),
    }


def noise(context: Context) -> Row:
    """The slowest arrangement."""
    costs = []
    for name, unit in noises().items():
        # The last frame takes the place of the ping in any collision with the noise.
        data = bytes(islice(cycle(unit), MEGABYTE)) + frame(b"\xcb\x00")
        with running(context, None) as daemon:
            costs.append((cost(daemon, data)[0], name))
    worst, name = max(costs)
    return Row(
        f"1 MB of noise, worst of {len(costs)}: {name}",
        str(worst),
        target=f"under {duration(NOISE_TARGET_NS)}",
        met=worst.cpu_ns < NOISE_TARGET_NS,
    )


def hold_up(context: Context, case: Case) -> Cost:
    """The slowest command of a case, in a new daemon whose caches are empty."""
    project = context.folder("worst/project")
    (project / "panel.toml").write_text(f"format = 1\n{case.records}{SCREEN}")
    costs = []
    with running(context, project) as daemon:
        for command in case.commands:
            taken, heard = cost(daemon, frame(command))
            # The reply to 8C does not repeat its second byte.
            if frame(done(b"\x8c\x00" if command[0] == 0x8C else command)) not in heard:
                raise BenchError(f"{case.group}, {case.name}: got {heard.hex(' ')}")
            costs.append(taken)
    return max(costs)


def hold_ups(context: Context) -> Iterator[Row]:
    """The slowest case of each group. Every case is listed in `worst/cases.txt`."""
    write_files(context.folder("worst/project"))
    groups: dict[str, list[tuple[Cost, str]]] = {}
    with (context.folder("worst") / "cases.txt").open("w", buffering=1) as listing:
        for case in cases():
            taken = hold_up(context, case)
            if taken.cpu_ns > REPLY_TARGET_NS / 2:
                others = (hold_up(context, case) for _ in range(ROUNDS - 1))
                taken = sorted([taken, *others])[ROUNDS // 2]
            groups.setdefault(case.group, []).append((taken, case.name))
            print(f"{taken}: {case.group}, {case.name}", file=listing)
    for group, costs in groups.items():
        worst, name = max(costs)
        yield Row(
            f"{group}, worst of {len(costs)}: {name}",
            str(worst),
            target=f"at most {duration(REPLY_TARGET_NS)}",
            met=worst.cpu_ns <= REPLY_TARGET_NS,
        )
    heavy = heavy_macro()
    yield Row(f"{heavy.group} of {heavy.name}", str(hold_up(context, heavy)))


def miscased(context: Context, count: int) -> Path:
    """A project of `count` small pictures, whose names it writes in other letter case."""
    folder = context.folder(f"start/miscased-{count}")
    picture = min(DEMO.rglob("*.png"), key=lambda path: path.stat().st_size)
    lines = ["format = 1", SCREEN]
    for number in range(count):
        shutil.copyfile(picture, folder / f"picture{number}.png")
        lines.append(f'[[image]]\nid = {number}\nfile = "PICTURE{number}.PNG"')
    (folder / "panel.toml").write_text("\n".join(lines))
    return folder


def first_start(context: Context, project: Path, spent: Path) -> tuple[float, float]:
    """The CPU time and the peak memory, in kB, of a start that converts every picture."""
    # Removing the old cache now would slow the start: ext4 steps over each inode just freed.
    context.folder(f"daemon/cache/{project.name}").rename(mkdtemp(dir=spent))
    with running(context, project) as daemon:
        return daemon.cpu_ns(), status(daemon.proc("status").read_text())["VmHWM"]


def growth(context: Context, spent: Path, name: str, pair: list[Path]) -> Iterator[Row]:
    """A project, and one with ten times its records and files. They take turns."""
    rounds = [
        [first_start(context, project, spent) for project in pair]
        for _ in range(GROWTH_ROUNDS)
    ]
    once, tenfold = (map(median, zip(*figures)) for figures in zip(*rounds))
    units = ("CPU", duration), ("peak memory", megabytes)
    for (what, unit), small, large in zip(units, once, tenfold):
        yield Row(
            f"First start with ten times {name}, {what}",
            unit(large),
            f"once {unit(small)}",
            times(large / small),
            f"at most {GROWTH_TARGET}x",
            large / small <= GROWTH_TARGET,
        )


def growths(context: Context) -> Iterator[Row]:
    """The usual project, and one as it comes from Windows."""
    demos = [multiplied(context, f"worst-{n}", n, own_files=True) for n in (1, 10)]
    pictures = [miscased(context, count) for count in (200, 2000)]
    with TemporaryDirectory(dir=context.folder("daemon")) as spent:
        yield from growth(context, Path(spent), "the demo", demos)
        yield from growth(context, Path(spent), "200 miscased pictures", pictures)


def rows(context: Context) -> Iterable[Row]:
    """Targets are judged by the CPU time of all the daemon's threads."""
    need_packages("imagemagick:convert", "fonts-wqy-microhei")
    return [noise(context), *hold_ups(context), *growths(context)]
