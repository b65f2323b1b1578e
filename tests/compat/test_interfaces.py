"""Programs that were written against the release keep working."""

import re
import subprocess
import urllib.request
from xml.etree import ElementTree

from support import (
    DEMO,
    NEW,
    OLD,
    PATIENCE,
    SERVICE,
    STARTER,
    Board,
    Case,
    run,
    wait_until,
)


def words_of_help(program, *path):
    """Each command, flag and listed value, with the commands that lead to it."""
    text = run(program, *path, "--help").stdout
    flags = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE)
    values = ", ".join(re.findall(r"\[possible values: (.*)\]", text)).split(", ")
    words = {(*path, word) for word in [*sum(flags, ()), *values] if word}
    commands = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  ([a-z][\w-]*)", commands, re.MULTILINE):
        if name != "help":
            words |= {(*path, name)} | words_of_help(program, *path, name)
    return words


def members(board):
    """Each method, signal and property, with its types."""
    (xml,) = board.call("Introspect", interface="org.freedesktop.DBus.Introspectable")
    interface = ElementTree.fromstring(xml).find(f"interface[@name='{SERVICE}']")
    return {
        (member.tag, member.get("name"), member.get("type"), member.get("access"))
        + tuple((arg.get("direction"), arg.get("type")) for arg in member.iter("arg"))
        for member in interface
    }


class CommandLines(Case):
    def test_every_command_and_flag_remains(self):
        for name, least in [("paneld", 20), ("panelctl", 100)]:
            old = words_of_help(OLD.programs / name)
            self.assertGreaterEqual(len(old), least)
            self.assertEqual(old - words_of_help(NEW.programs / name), set())

    def test_the_releases_panelctl_controls_this_daemon(self):
        board = Board(self, STARTER)
        panel = board.start(NEW)
        for line in [
            "show temperature 21",
            "send BA 03",
            "test-pattern --off",
            "status",
        ]:
            board.ctl(OLD, *line.split())
        board.ctl(OLD, "tap", "380", "200")
        self.assertEqual(panel.unread(), ["A0 00 31", "A0 00 30"])

    def test_the_status_keeps_its_json_keys(self):
        keys = []
        for build in (OLD, NEW):
            board = Board(self, STARTER)
            board.start(build)
            keys.append(
                set(
                    re.findall(r'"(\w+)":', board.ctl(build, "status", "--json").stdout)
                )
            )
        self.assertGreater(len(keys[0]), 10)
        self.assertEqual(keys[0] - keys[1], set())


class Services(Case):
    def test_every_bus_member_remains_with_its_types(self):
        old, new = Board(self, STARTER), Board(self, STARTER)
        old.start(OLD)
        new.start(NEW)
        self.assertGreater(len(members(old)), 25)
        self.assertEqual(members(old) - members(new), set())

    def test_the_simulator_is_served_at_the_same_address(self):
        panel = Board(self, STARTER).start(
            NEW, "--web", "0", "--web-token", "a-long-secret-word"
        )
        wait_until("it prints its address", lambda: "http://127.0.0.1:" in panel.log())
        address = re.search(r"http://127\.0\.0\.1:\d+", panel.log())[0]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(
            f"{address}/?token=a-long-secret-word", timeout=PATIENCE
        ) as page:
            self.assertIn(b"<canvas", page.read())


class Libraries(Case):
    def build(self, source, folder):
        """Builds a program of the release against this tree's C library."""
        posix = NEW.tree / "host/extras/posix"
        copy = folder / "main.c"
        copy.write_bytes((OLD.tree / source).read_bytes())
        sources = [copy, posix / "paneld_posix.c", *(NEW.tree / "host/src").glob("*.c")]
        headers = [f"-I{path}" for path in (NEW.tree / "host/src", posix)]
        flags = ["-std=c99", "-Wall", "-Wextra", "-Werror"]
        run("cc", *flags, *headers, *sources, "-o", folder / "main")
        return folder / "main"

    def test_the_releases_checks_of_the_c_library_pass(self):
        checks = self.build("tests/e2e/host_library/checks.c", self.folder())
        self.assertEqual(run(checks).stdout, "all passed\n")

    def test_the_releases_c_host_drives_this_daemon(self):
        board = Board(self, DEMO)
        (board.folder / "ui.h").write_text(OLD.ctl("header", DEMO).stdout)
        host = self.build("host/extras/posix/demo.c", board.folder)
        board.start(NEW)
        host = self.spawn(
            [host, board.folder / "port"], stdout=subprocess.PIPE, text=True
        )
        self.assertIn("The panel is 800x480", host.stdout.readline())
        board.ctl(NEW, "tap", "690", "100")
        self.assertEqual(host.stdout.readline(), "A2 00 was tapped\n")

    def test_every_name_of_the_c_library_and_of_a_header_remains(self):
        def names(build):
            text = "".join(
                path.read_text() for path in build.tree.glob("host/**/paneld*.h")
            )
            return set(re.findall(r"\b(?:paneld|PANELD)_\w+", text))

        def defines(build):
            header = build.ctl("header", DEMO).stdout
            return set(re.findall(r"^#define (\w+) +(.*?) /\*", header, re.MULTILINE))

        for listed in (names, defines):
            self.assertGreater(len(listed(OLD)), 50)
            self.assertEqual(listed(OLD) - listed(NEW), set())

    def test_the_releases_programs_compile_against_this_rust_library(self):
        library = [
            "--extern",
            f"paneld={NEW.programs}/libpaneld.rlib",
            "-L",
            NEW.programs / "deps",
        ]
        for name in ("paneld", "panelctl"):
            source = OLD.tree / f"src/bin/{name}.rs"
            flags = ["--edition=2024", "--emit=metadata", "--out-dir", self.folder()]
            run("rustc", *flags, *library, source, env=None)
