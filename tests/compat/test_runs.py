"""The same commands and touches give the same replies, events and pixels."""

import re

from inputs import TIMED, Inputs
from support import DEMO, GALLERY, NEW, OLD, WIDGETS, Board, Case

CHINESE_FONT = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"
UNEXPECTED = re.compile(
    r"^(.*):(\d+): nothing expects .*\n.*add the step: (.*)$", re.MULTILINE
)


def actions(inputs, count):
    """Steps of a scenario, none of which has its events expected yet."""
    pick, is_down = inputs.random, False
    for _ in range(count):
        chance, place = pick.random(), "{} {}".format(*inputs.point())
        if chance < 0.5:
            yield f"send {inputs.command()}"
        elif chance < 0.62:
            yield f"wait {pick.choice([10, 50, 130, 400, 1100])}ms"
        elif is_down:
            is_down = chance < 0.75
            yield f"touch move {place}" if is_down else "touch up"
        elif chance < 0.82:
            yield f"tap {place}"
        elif chance < 0.92:
            yield "drag {} {} {} 40ms".format(place, *inputs.point())
        else:
            is_down = True
            yield f"touch down {place}"


class Recording:
    """A scenario that learns from the release which events and pictures to expect."""

    def __init__(self, path, steps):
        self.path, self.lines = path, list(steps)
        self.write()

    def write(self):
        self.path.write_text("\n".join(self.lines) + "\n")

    def expect(self, line, step):
        """Adds `step` after those that already follow the action on that line."""
        while line < len(self.lines) and self.lines[line].startswith("expect"):
            line += 1
        self.lines.insert(line, step)
        self.write()

    def add_pictures(self, every):
        starts = [
            n for n, line in enumerate(self.lines) if not line.startswith("expect")
        ]
        for n in reversed([*starts[every::every], len(self.lines)]):
            self.lines.insert(n, f"screen {self.path.stem}-{n}.png")
        self.write()


class InVirtualTime(Case):
    def compare(self, project, runs, length, every):
        """Gives the frames that both builds sent."""
        folder = self.folder()
        recordings = {}
        for seed in range(runs):
            path = folder / f"{project.name}-{seed}.scenario"
            recordings[str(path)] = Recording(
                path, actions(Inputs(project, seed), length)
            )
        pending = list(recordings)
        while pending:
            outcome = OLD.ctl("test", project, *pending, check=False)
            hints = UNEXPECTED.findall(outcome.stderr)
            self.assertEqual(len(hints), outcome.stdout.count("FAILED"), outcome.stderr)
            self.assertNotEqual(outcome.returncode, 2, outcome.stderr)
            for path, line, step in hints:
                recordings[path].expect(int(line), step)
            pending = [path for path, _, _ in hints]
        for recording in recordings.values():
            recording.add_pictures(every)

        def frames(build, *flags):
            outcome = build.ctl(
                "test", "--trace", project, *recordings, *flags, check=False
            )
            self.assertEqual(outcome.returncode, 0, outcome.stderr)
            # Each frame's time, sender and bytes, without the words that explain it.
            return re.findall(
                r"^ *[\d.]+ +\w+ +AA(?: \w\w)+", outcome.stdout, re.MULTILINE
            )

        old = frames(OLD, "--update")
        self.assertEqual(frames(NEW), old)
        return "\n".join(old)

    def assert_has_events(self, frames, patterns):
        for pattern in patterns:
            self.assertRegex(
                frames, f"panel +AA {pattern} .. .. E4", "the run is too tame"
            )

    def test_the_project_with_every_widget(self):
        frames = self.compare(WIDGETS, runs=80, length=80, every=4)
        self.assert_has_events(
            frames, ["A0 00 30", "A2 00 30", "94 .. 6.", "C9 .. .. 0."]
        )

    def test_the_demo(self):
        self.assert_has_events(
            self.compare(DEMO, runs=12, length=25, every=5), ["A. .. 30"]
        )

    def test_each_project_of_the_gallery(self):
        frames = ""
        for project in GALLERY:
            with self.subTest(project.name):
                frames += self.compare(project, runs=3, length=30, every=5)
        self.assert_has_events(frames, ["A4 00 3. 00", "96 00 [1-6].", "9B .. 31"])

    def test_the_releases_own_scenarios(self):
        count = 0
        for project in [
            WIDGETS,
            *sorted(p.parent for p in OLD.tree.glob("examples/**/panel.toml")),
        ]:
            if scenarios := sorted(project.rglob("*.scenario")):
                count += len(scenarios)
                with self.subTest(project.name):
                    flags = ["--font", CHINESE_FONT, "--output", self.folder()]
                    NEW.ctl("test", *flags, project, *scenarios)
        self.assertGreater(count, 50)


class ThroughTheDaemon(Case):
    def test_frames_on_the_port_and_touches_on_the_bus(self):
        old, new = (Board(self, WIDGETS).start(build) for build in (OLD, NEW))
        self.assertEqual(new.greeting, old.greeting)
        inputs, heard = Inputs(WIDGETS, "daemon"), set()
        # Real time would make the two differ. A macro of this project starts a calibration.
        inputs.records = [r for r in inputs.records if r[0] not in TIMED | {0x9A}]
        for step in range(1500):
            if inputs.random.random() < 0.25:
                what = inputs.point()
                answers = [panel.tap(*what) for panel in (new, old)]
            elif int((what := inputs.command())[:2], 16) not in TIMED:
                answers = [panel.send(what) for panel in (new, old)]
            else:
                continue
            self.assertEqual(*answers, f"step {step}: {what}")
            heard.update(answers[0])
            if step % 25 == 0:
                self.assertTrue(
                    new.screenshot() == old.screenshot(), f"pixels at step {step}"
                )
        self.assertLessEqual({"A0 00 30", "A2 00 31", "80 00 00"}, heard)
