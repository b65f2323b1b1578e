"""The group `scenes`: paneld and LVGL play the same scenes."""

import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, median

import scenes

from . import lvgl
from .context import BenchError, Context, need_packages, run, say
from .daemon import running, status
from .likeness import Picture, unexplained
from .memory import megabytes
from .table import Row, duration, times

LEAST_RATIO, LEAST_MEAN = 0.9, 2.0
PASSES, ROUNDS = 5, 5
# The rows of LVGL's buffer in partial mode, or 0 for direct mode. Small ones stay in the cache.
BUFFERS = (0, 24, 48, 120, 480)
# The scenes are cut short at these steps, and the pictures there are compared too.
CHECKPOINTS = (3, 18)
# paneld draws a curve with a square pen, which gives its corners a few more pixels.
STRAY_PIXELS = 40
# Nothing is rasterised or blended in these, so the pictures must be equal.
EXACT = ("page", "scroll", "gif", "gif-widget")


class Match:
    """A scene, written out for both programs."""

    def __init__(self, context: Context, tools: lvgl.Tools, name: str) -> None:
        self.scene = (scenes.SCENES | scenes.EXTRAS)[name]
        self._is_exact = name in EXACT
        self.folder = context.folder(f"scenes/{name}")
        self.project = self.folder / "project"
        self._bench = context.release_binaries() / "examples/paneld-bench"
        self._player = tools.player
        scenes.write_project(self.scene, self.project)
        assets = scenes.LvglAssets(self.folder / "lvgl", tools.make_font, tools.face)
        self._declarations = assets.declare(self.scene)

    def play_paneld(self, scene: scenes.Scene, rounds: int) -> list[float]:
        """Gives the nanoseconds for a step in each round, and saves paneld.ppm."""
        script, picture = self.folder / "paneld.txt", self.folder / "paneld.ppm"
        script.write_text(scenes.paneld_script(scene))
        arguments: list[str | Path] = [self.project, script, picture]
        arguments += ["--rounds", str(rounds), "--cache-dir", self.folder / "cache"]
        return [float(each) for each in run(self._bench, "scene", *arguments).split()]

    def play_lvgl(
        self, scene: scenes.Scene, rounds: int, buffer: int
    ) -> tuple[list[float], int]:
        """The same for LVGL and lvgl.ppm, and its peak of resident memory in KiB."""
        script, picture = self.folder / "lvgl.txt", self.folder / "lvgl.ppm"
        script.write_text(self._declarations + scenes.lvgl_steps(scene))
        output = run(self._player, script, picture, str(rounds), str(buffer))
        *steps, memory = output.split()
        return [float(each) for each in steps], int(memory)

    def measure(self) -> tuple[float, float, int]:
        """The nanoseconds for a step in paneld and in LVGL, and LVGL's best buffer."""
        ours: list[float] = []
        theirs: dict[int, list[float]] = {buffer: [] for buffer in BUFFERS}
        for _ in range(PASSES):
            ours += self.play_paneld(self.scene, ROUNDS)
            for buffer, samples in theirs.items():
                samples += self.play_lvgl(self.scene, ROUNDS, buffer)[0]
        best = min(BUFFERS, key=lambda buffer: median(theirs[buffer]))
        return median(ours), median(theirs[best]), best

    def check(self, buffer: int) -> None:
        """Fails unless both programs draw the same, and that changes as the steps go by."""
        seen = []
        for count in (*CHECKPOINTS, len(self.scene.steps)):
            part = replace(self.scene, steps=self.scene.steps[:count])
            self.play_paneld(part, 1)
            self.play_lvgl(part, 1, buffer)
            files = [self.folder / f"{side}.ppm" for side in ("paneld", "lvgl")]
            pair = self.folder / "pair.png"
            run("convert", *files, "+append", pair)
            ours, theirs = map(Picture.read, files)
            if unexplained(ours, theirs) > STRAY_PIXELS or (
                self._is_exact and ours != theirs
            ):
                raise BenchError(
                    f"after {count} steps, paneld and LVGL differ: see {pair}"
                )
            seen.append(ours)
        if all(unexplained(seen[0], later) <= STRAY_PIXELS for later in seen[1:]):
            raise BenchError(f"the steps change nothing: see {pair}")


def daemon_peak(context: Context, match: Match) -> int:
    """The most kB that the real daemon holds while it plays a scene from its serial port."""
    with running(context, match.project) as daemon:
        for line in scenes.paneld_script(match.scene).splitlines():
            for item in line.partition(" ")[2].split("; "):
                if item.startswith("wait "):
                    time.sleep(int(item.removeprefix("wait ")) / 1000)
                else:
                    daemon.host.send(bytes.fromhex(item))
        return status(daemon.proc("status").read_text())["VmHWM"]


def memory_row(context: Context, match: Match, buffer: int) -> Row:
    """Each side has its pictures converted already, and counts its framebuffer."""
    daemon_peak(context, match)
    ours, theirs = (
        daemon_peak(context, match),
        match.play_lvgl(match.scene, 1, buffer)[1],
    )
    return Row(
        f"{match.scene.title}: peak resident memory of the whole daemon",
        megabytes(ours),
        f"LVGL {megabytes(theirs)}, drawing only",
        times(theirs / ours),
    )


def rows(context: Context) -> Iterable[Row]:
    """A row for each scene, then their mean. The pictures stay in target/bench/scenes."""
    need_packages(*scenes.PACKAGES)
    tools = lvgl.build(context)
    ratios, pairs, asides = [], [], []
    for name in scenes.SCENES | scenes.EXTRAS:
        say(f"Scene {name}")
        match = Match(context, tools, name)
        ours, theirs, buffer = match.measure()
        match.check(buffer)
        mode = f"{buffer} rows" if buffer else "direct"
        peer, ratio = f"LVGL {duration(theirs)} ({mode})", theirs / ours
        row = Row(match.scene.title, duration(ours), peer, times(ratio))
        if name in scenes.EXTRAS:
            asides.append(replace(row, target="not in the mean"))
            continue
        yield replace(row, target=f"at least {LEAST_RATIO}x", met=ratio >= LEAST_RATIO)
        ratios.append(ratio)
        pairs.append(match.folder / "pair.png")
        if name == "dashboard":
            asides.append(memory_row(context, match, buffer))

    mean = geometric_mean(ratios)
    title = f"Geometric mean of {len(ratios)} scenes"
    yield Row(
        title, "", "LVGL", times(mean), f"at least {LEAST_MEAN:g}x", mean >= LEAST_MEAN
    )
    yield from asides
    sheet = context.folder("scenes") / "sheet.png"
    run("convert", *pairs, "-append", sheet)
    say(f"paneld is on the left and LVGL on the right in {sheet}")
