"""Mixed commands over a noisy line, with touches, media and reloads, against the real daemon."""

import argparse
import json
import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from . import soak_line
from .context import REPOSITORY, BenchError, Context, say
from .daemon import (
    PING,
    READY,
    STARTED,
    TAIL,
    Daemon,
    frame,
    preloading,
    private_bus,
    running,
    status,
    write_project,
)
from .soak_faults import FAULTS, Fault
from .soak_line import BATCH, MISSING, READ, STORE, UNKNOWN, Batch

SAMPLES = 40
FEWEST = SAMPLES * BATCH
TOUCH_EVERY, RELOAD_EVERY = 4, 25
# A reload frees much, and so would hide a leak. The rest of the run has none.
RELOADING_PART = 0.75
QUIET, SETTLING_S = (b"\xb9", b"\xf8\x00", b"\x9e\xfb", b"\x9e\x88"), 0.1
# How far each may rise: the allocator keeps some of what is freed.
SLACK = {"memory": 512, "descriptors": 0, "threads": 0}


def bodies(heard: bytes) -> Iterator[bytes]:
    """The panel's frames, each of which must be sound."""
    for head in heard.split(TAIL)[:-1]:
        if frame(head[1:-2]) != head + TAIL:
            raise BenchError(f"the panel sent a bad frame: {head.hex(' ')}")
        yield head[1:-2]


def judge(batch: Batch, replies: list[bytes], is_reloading: bool) -> int:
    """Fails unless exactly the frames with a fitting CRC ran. Gives the collisions."""
    meant, register = set(batch.bodies), b""
    for body, reply in zip(batch.runs, replies):
        expected = (body + b"\x00")[:2] + {MISSING: b"\1", UNKNOWN: b"\2"}.get(
            body, b"\0"
        )
        if body[:1] == STORE and len(body) == 2:
            register = body[1:]
        if body == PING:
            expected = READY
        elif body not in meant:
            expected = expected[:2] + reply[2:]
        elif body == READ:
            expected = READ[:1] + reply[1:2] + b"\x00"
        if reply != expected:
            raise BenchError(f"{body.hex(' ')} was answered {reply.hex(' ')}")
        # A reload zeroes the register at a moment of its own.
        if body == READ and reply[1:2] != register and not is_reloading:
            raise BenchError(f"the register held {reply[1]:02x}, not {register.hex()}")
    if len(replies) != len(batch.runs):
        raise BenchError(f"{len(replies)} replies came for {len(batch.runs)} commands")
    return sum(body not in meant for body in batch.runs)


@dataclass
class Soak:
    """One run."""

    daemon: Daemon
    log: Path
    panelctl: Callable[[str], subprocess.Popen[bytes]]
    fault: Fault
    chance: random.Random = field(default_factory=lambda: random.Random(1))
    counts: Counter[str] = field(default_factory=Counter)
    samples: list[dict[str, int]] = field(default_factory=list)
    unread: bytes = b""

    def exchange(self, line: bytes) -> list[bytes]:
        """The replies, less those to bad frames. Events are counted."""
        heard = self.unread + self.daemon.host.exchange(line, until=frame(READY))
        self.unread = heard.rpartition(TAIL)[2]
        replies = []
        for body in bodies(self.fault.heard(heard)):
            if body == STARTED:
                self.counts["cold starts"] += 1
            elif body[:2] in (b"\xa0\x07", b"\xa2\x07", b"\x94\x07"):
                self.counts["touch events"] += 1
            elif body[2:] == b"\x04":
                self.counts["replies with 04"] += 1
            else:
                replies.append(body)
        return replies

    def send(self, *commands: bytes) -> None:
        """Commands of the soak's own, on a clean line."""
        self.exchange(b"".join(map(frame, (*commands, PING))))
        self.counts["frames run"] += len(commands) + 1

    def step(self, number: int, may_reload: bool) -> None:
        """One batch, with a touch or a reload beside it."""
        batch, lines = soak_line.batch(self.chance), []
        if number % TOUCH_EVERY == 0:
            x, y = self.chance.randrange(800), self.chance.randrange(480)
            gestures = ["tap 9 9", f"tap {x} {y}", f"touch down {x} 450", "touch up"]
            lines.append(gestures[self.counts["touches"] % len(gestures)])
            self.counts["touches"] += 1
        is_reloading = may_reload and number % RELOAD_EVERY == RELOAD_EVERY // 2
        if is_reloading:
            lines.append(self.fault.reload)
            self.counts["reloads"] += 1
        others = [self.panelctl(line) for line in lines]
        try:
            replies = self.fault.replies(self.exchange, batch)
        finally:
            for other in others:
                other.communicate()
        if any(other.returncode for other in others):
            raise BenchError(f"panelctl failed in one of: {', '.join(lines)}")
        self.counts["collisions"] += judge(batch, replies, is_reloading)
        self.counts["commands"] += BATCH
        self.counts["corrupted"] += batch.corrupted
        self.counts["frames run"] += len(batch.runs)
        self.counts["sounds"] += sum(body[0] in b"\xb8\xf9" for body in batch.runs)
        self.counts["videos"] += sum(body[0] == 0xFB for body in batch.runs)

    def holdings(self) -> dict[str, int]:
        """What the daemon holds. Memory is in kB, less what files back."""
        numbers = status(self.daemon.proc("status").read_text())
        return {
            "memory": numbers["RssAnon"] + numbers["VmSwap"],
            "descriptors": len(list(self.daemon.proc("fd").iterdir())),
            "threads": numbers["Threads"],
        }

    def sample(self) -> None:
        """Stops all media, and notes the holdings once the decoders have had time to end."""
        self.send(*QUIET)
        time.sleep(SETTLING_S)
        self.samples.append(self.holdings())
        if len(self.samples) % 8 == 1:
            self.await_video()

    def await_video(self) -> None:
        """Leaves a video playing. The mix may close its own before their first frame."""
        self.send(b"\xfb\x01")
        seen: set[bytes] = set()
        deadline = time.monotonic() + self.fault.video_patience
        while len(seen) < 4:
            self.read_log()
            if time.monotonic() > deadline:
                raise BenchError("no video came to the display")
            pixels = self.daemon.screen.read_bytes()
            seen.add(b"".join(pixels[row] for row in soak_line.VIDEO_WINDOW))
            time.sleep(0.02)

    def read_log(self) -> int:
        """Counts its lines, and fails on one such as for a sound that did not play."""
        lines = self.log.read_text().split("\n")[:-1]
        for line in lines:
            if " INFO " not in line and "refused host command" not in line:
                raise BenchError(f"the log says: {line}")
        return len(lines)

    def finish(self) -> Iterator[str]:
        """The checks of the whole run, and its figures."""
        self.send()
        report = json.loads(self.panelctl("status --json").communicate()[0])
        # One ping began the run.
        if report["frames"] != self.counts["frames run"] + 1:
            raise BenchError(
                f"the panel counted {report['frames']} frames: {self.counts}"
            )
        if self.counts["cold starts"] != self.counts["reloads"]:
            raise BenchError(f"a reload made no cold start: {self.counts}")
        # Four gestures make about seven, which leaves room for those that a reload cuts short.
        events, touches = self.counts["touch events"], self.counts["touches"]
        if events < touches:
            raise BenchError(f"only {events} touch events for {touches} touches")
        yield ", ".join(f"{count:,} {name}" for name, count in self.counts.items())
        quarter = len(self.samples) // 4
        for name, slack in SLACK.items():
            # A decoder may be late to end, so the least of a stretch is what stays.
            values = [sample[name] for sample in self.samples]
            early, late = values[quarter : 2 * quarter], values[-quarter // 2 :]
            figures = (
                f"{min(early)} to {max(early)}, at the end {min(late)} to {max(late)}"
            )
            if min(late) > max(early) + slack:
                raise BenchError(f"{name} grew: in the second quarter {figures}")
            yield f"{name}: in the second quarter {figures}"


def project(context: Context) -> Path:
    """The soak's records, on the demo's files."""
    folder = context.folder("soak/soak")
    shutil.copytree(REPOSITORY / "examples/demo", folder, dirs_exist_ok=True)
    sound = min((folder / "sounds").iterdir()).relative_to(folder)
    return write_project(
        folder, (800, 480), soak_line.RECORDS.replace("SOUND", str(sound))
    )


def soak(context: Context, count: int, fault: Fault) -> list[str]:
    """Runs `count` commands, and gives the figures."""
    program, batches = context.release_binaries() / "panelctl", count // BATCH
    with TemporaryDirectory() as folder, private_bus(Path(folder)) as address:
        bus = {"DBUS_SESSION_BUS_ADDRESS": address}
        leak = preloading(context, "leak") | {"LEAK": fault.leak} if fault.leak else {}

        def panelctl(line: str) -> subprocess.Popen[bytes]:
            command = [str(program), "--bus", "session", *line.split()]
            return subprocess.Popen(command, env=bus, stdout=subprocess.PIPE)

        source = project(context)
        fault.plant_in(source)
        with running(context, source, environment=bus | leak) as daemon:
            log = context.folder("daemon") / "paneld.log"
            began = time.monotonic()
            while "serving org.paneld" not in log.read_text():
                if time.monotonic() > began + daemon.host.patience:
                    raise BenchError("paneld never came on the bus")
                time.sleep(0.05)
            run = Soak(daemon, log, panelctl, fault)
            for number in range(batches):
                run.step(number, may_reload=number < batches * RELOADING_PART)
                if (number + 1) % (batches // SAMPLES) == 0:
                    run.sample()
            (context.folder("soak") / "samples.json").write_text(
                json.dumps(run.samples)
            )
            figures = list(run.finish())
            seconds, cpu = time.monotonic() - began, daemon.cpu_ns() / 1e9
            lines = run.read_log()
    return [
        *figures,
        f"{seconds:.0f} s, {cpu:.0f} s of paneld's CPU, {lines} log lines",
    ]


def prove(context: Context) -> Iterator[str]:
    """Fails unless each fault fails a short run, in the check that is meant for it."""
    for name, fault in FAULTS.items():
        try:
            soak(context, FEWEST, fault)
        except BenchError as error:
            if fault.words not in str(error):
                raise BenchError(f"{name} failed another check: {error}") from error
            yield f"{name}: {str(error).partition(';')[0]}"
        else:
            raise BenchError(f"the soak did not notice: {name}")


def main() -> int:
    """Gives 1 if a check failed."""
    parser = argparse.ArgumentParser(
        prog="scripts/soak",
        description=__doc__,
        epilog="PANELD_BINARIES=DIR runs the programs in DIR and builds none.",
    )
    parser.add_argument(
        "count", nargs="?", type=int, default=1_000_000, help="a million by default"
    )
    parser.add_argument(
        "--prove", action="store_true", help="show instead that the checks can fail"
    )
    parser.add_argument(
        "--target-dir", type=Path, required=True, help=argparse.SUPPRESS
    )
    arguments = parser.parse_args()
    if arguments.count < FEWEST:
        parser.error(f"a trend takes at least {FEWEST} commands")
    context = Context(arguments.target_dir.resolve())
    say("Soaking")
    try:
        for line in (
            prove(context)
            if arguments.prove
            else soak(context, arguments.count, Fault())
        ):
            print(line, flush=True)
    except BenchError as error:
        print(f"scripts/soak: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
