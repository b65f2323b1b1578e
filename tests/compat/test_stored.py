"""What users stored with the release opens whole."""

import re
import shutil
import signal

from inputs import TIMED, Inputs
from support import (
    DEMO,
    GALLERY,
    NEW,
    OLD,
    STARTER,
    WIDGETS,
    Board,
    Case,
    run,
    wait_until,
)


class Configs(Case):
    def is_taken(self, build, text):
        path = self.folder() / "paneld.toml"
        path.write_text(text)
        return (
            run(
                build.paneld, "--config", path, "--check-config", check=False
            ).returncode
            == 0
        )

    def test_the_shipped_configs(self):
        paths = sorted((OLD.tree / "config").glob("*.toml"))
        self.assertGreaterEqual(len(paths), 4)
        for path in paths:
            run(NEW.paneld, "--config", path, "--check-config")

    def test_each_documented_key(self):
        table, count = "", 0
        for line in (OLD.tree / "config/paneld.toml").read_text().splitlines():
            if found := re.fullmatch(r"#?(\[[\w.]+\])", line):
                table = found[1]
            elif found := re.fullmatch(r"#?(\w+ = .*)", line):
                # A device that is off takes all of its keys.
                can_be_off = table in ("[display]", "[touch]") and "device" not in line
                text = f"{table}\n{found[1]}\n" + (
                    'device = "none"' if can_be_off else ""
                )
                if self.is_taken(OLD, text):
                    count += 1
                    self.assertTrue(self.is_taken(NEW, text), text)
        self.assertGreater(count, 70)


class Projects(Case):
    def test_each_passes_the_check(self):
        made = self.folder() / "made"
        OLD.ctl("new", made)
        for project in [made, DEMO, WIDGETS, *GALLERY]:
            NEW.ctl("check", project)


class StateFolders(Case):
    def bundle(self, project, *flags):
        path = self.folder() / "panel-update.zip"
        OLD.ctl("pack", project, "-o", path, *flags)
        return path

    def screen_of(self, project):
        return Board(self, project).start(OLD).screenshot()

    def test_a_signed_bundle_installs(self):
        key = self.folder() / "key"
        OLD.ctl("keygen", key)
        board = Board(self, config=f'update.public_key = "{key}.pub"')
        panel = board.start(NEW)
        board.ctl(NEW, "install", self.bundle(STARTER, "--sign", key))
        self.assertTrue(panel.screenshot() == self.screen_of(STARTER))

    def test_installed_projects_run_and_roll_back(self):
        first = OLD.tree / "examples/gallery/button"
        board = Board(self)
        panel = board.start(OLD)
        for project in (first, STARTER):
            board.ctl(OLD, "install", self.bundle(project))
        panel.stop(signal.SIGKILL)
        (board.runtime / "screen").unlink()
        panel = board.start(NEW)
        self.assertTrue(panel.screenshot() == self.screen_of(STARTER))
        board.ctl(NEW, "rollback")
        self.assertTrue(panel.screenshot() == self.screen_of(first))

    def test_deaths_on_trial_go_on_being_counted(self):
        first = OLD.tree / "examples/gallery/button"
        board = Board(self)
        panel = board.start(OLD)
        for project in (first, STARTER):
            board.ctl(OLD, "install", self.bundle(project))
        for build in (OLD, NEW, NEW):
            panel.stop(signal.SIGKILL)
            panel = board.start(build)
        expected = self.screen_of(first)
        wait_until("the first project is back", lambda: panel.screenshot() == expected)

    def test_a_card_that_was_installed_is_not_installed_again(self):
        card = self.bundle(STARTER).parent
        board = Board(self, config=f'update.folders = ["{card}"]')
        panel, ledger = board.start(OLD), board.folder / "state/cards.toml"
        wait_until(
            "it is in",
            lambda: ledger.exists() and "installed = true" in ledger.read_text(),
        )
        panel.stop()
        before = ledger.read_text(), (board.folder / "state/project").readlink()
        panel = board.start(NEW, "--verbose")
        wait_until("the card is seen", lambda: "panel-update.zip" in panel.log())
        panel.stop()
        self.assertEqual(
            (ledger.read_text(), (board.folder / "state/project").readlink()), before
        )

    def test_the_clock_and_the_calibration(self):
        board = Board(self, WIDGETS)
        panel = board.start(OLD)
        self.assertEqual(panel.send("8C 28 03 0F 0C 00 00 00"), ["8C 00 00"])
        panel.send("8B")
        # A sensor that is mirrored left to right.
        heard = [panel.tap(*at) for at in [(179, 12), (20, 12), (20, 107), (179, 107)]]
        self.assertEqual(heard[-1], ["8B 00 00"])
        panel.stop()
        (board.runtime / "screen").unlink()
        panel = board.start(NEW)
        self.assertRegex(panel.send("8D")[0], "^8D 00 28 03 0F 0C")
        panel.send("A2 00")
        self.assertEqual(panel.tap(20, 60), [])
        self.assertEqual(panel.tap(180, 60), ["A2 00 31", "A2 00 30"])


class SavedScreens(Case):
    def resumed(self, board, build):
        panel = board.start(build)
        self.assertIn("resumed the saved screen", panel.log())
        self.assertNotIn("9A 00 00", panel.greeting)
        return panel

    def upgrade(self, project, seed, how):
        """Both builds resume one screen that the release saved, and must then behave alike."""
        board, inputs = Board(self, project), Inputs(project, seed)
        inputs.records = [record for record in inputs.records if record[0] != 0x9A]
        panel = board.start(OLD)
        for _ in range(40):
            panel.send(inputs.command())
            if inputs.random.random() < 0.2:
                panel.tap(*inputs.point())
        # Time goes on during a restart, so all that moves is stopped where it is.
        for opcode in TIMED:
            panel.send(f"9E {opcode:02X}")
        panel.send("BC 01")
        before = panel.screenshot()
        panel.stop(how)

        saved = shutil.copy(board.runtime / "screen", self.folder())
        places, outcomes = [inputs.point() for _ in range(15)], []
        for build in (OLD, NEW):
            shutil.copy(saved, board.runtime / "screen")
            panel = self.resumed(board, build)
            self.assertTrue(panel.screenshot() == before, "the pixels have changed")
            events = [panel.tap(*place) for place in places]
            registers = [
                panel.send(f"CB {n:02X}") + panel.send("CD 00") for n in range(4)
            ]
            outcomes.append((events, registers))
            panel.stop()
        self.assertEqual(*outcomes)

    def test_after_a_stop_and_after_a_kill(self):
        names = [
            "button",
            "keypad",
            "keyboard",
            "text",
            "bar",
            "ring",
            "qr",
            "gif",
            "shapes",
        ]
        projects = [WIDGETS] * 5 + [
            OLD.tree / "examples/gallery" / name for name in names
        ]
        for seed, project in enumerate(projects):
            for how in (signal.SIGTERM, signal.SIGKILL):
                with self.subTest(project=project.name, seed=seed, how=how.name):
                    self.upgrade(project, seed, how)
                    self.doCleanups()

    def test_animations_go_on(self):
        starts = {"gif": 0x88, "slideshow": 0x81, "scroll": 0xD9, "analog-clock": 0x93}
        for name, opcode in starts.items():
            with self.subTest(name):
                project = OLD.tree / "examples/gallery" / name
                board = Board(self, project, f'media.folder = "{project}/media"')
                panel = board.start(OLD)
                self.assertEqual(
                    panel.send(f"{opcode:02X} 00"), [f"{opcode:02X} 00 00"]
                )
                panel.stop()
                panel = self.resumed(board, NEW)
                first = panel.screenshot()
                wait_until(
                    "it moves", lambda p=panel, first=first: p.screenshot() != first
                )
                self.doCleanups()
