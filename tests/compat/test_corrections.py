"""Where this tree differs from the release on purpose, because the release was wrong.

Each test is named after a corrected fault, and shows both results. The seeded runs stay clear of
these cases.
"""

from support import NEW, OLD, Board, Case, run

PROJECT = """
format = 1
image = [{ id = 0, file = "red.png" }]
area = [{ id = 0, at = [0, 0], size = [50, 50], always_release = true, actions = ["CE 00"] }]
gallery = [{ id = 0, files = ["red.png", "blue.png"] }]
[screen]
width = 160
height = 120
"""


class Corrections(Case):
    def setUp(self):
        self.project = self.folder()
        (self.project / "panel.toml").write_text(PROJECT)
        for color in ("red", "blue"):
            run(
                "convert",
                "-size",
                "160x120",
                f"xc:{color}",
                self.project / f"{color}.png",
            )

    def assert_results(self, trial, old, new):
        results = [
            trial(Board(self, self.project).start(build)) for build in (OLD, NEW)
        ]
        self.assertEqual(results, [old, new])

    def test_8f_takes_mode_02(self):
        self.assert_results(
            lambda panel: panel.send("8F 00 0000 0000 02 0000"),
            ["8F 00 01"],
            ["8F 00 00"],
        )

    def test_a_touch_from_another_client_does_not_confirm_the_first(self):
        def trial(panel):
            panel.send("A2 00")
            panel.touch("down", 9, 9)
            panel.board.ctl(OLD, "touch", "down", "99", "99")
            return panel.unread() + panel.send("CD 00")

        self.assert_results(trial, ["A2 00 30", "CD 01 00"], ["A2 00 30", "CD 00 00"])

    def test_a_press_made_with_no_host_on_the_pseudo_terminal_is_dropped(self):
        def trial(panel):
            panel.send("A2 00")
            panel.close_port()
            panel.board.ctl(OLD, "tap", "9", "9")
            panel.open_port()
            return panel.unread()

        self.assert_results(trial, ["A2 00 31", "A2 00 30"], [])

    def test_a_drag_that_is_cancelled_turns_no_page(self):
        scenario = self.project / "drag.scenario"
        steps = [
            "send B4 00",
            "touch down 150 60",
            "touch move 10 60",
            "send BC 00",
            "wait 1s",
        ]
        for build, color in [(OLD, "#0000ff"), (NEW, "#ff0000")]:
            scenario.write_text("\n".join([*steps, f"pixel 80 60 {color}"]))
            build.ctl("test", self.project, scenario)
