"""What every group needs: folders, paneld's programs and a way to run others."""

import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]


class BenchError(Exception):
    """A measure that cannot be taken or cannot be trusted. The message says why."""


def say(message: str) -> None:
    """Reports progress, apart from the table."""
    print(f"==> {message}", file=sys.stderr, flush=True)


def run(*command: str | Path, cwd: Path = REPOSITORY) -> str:
    """Runs a program to its end and gives its output. Its errors go to the terminal."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(
            words, cwd=cwd, stdout=subprocess.PIPE, text=True, check=False
        )
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise BenchError(f"status {done.returncode} from: {shlex.join(words)}")
    return done.stdout


def need_packages(*packages: str) -> None:
    """Installs what is missing. Each is `PACKAGE[:COMMAND]`, as in scripts/lib.sh."""
    script = 'source scripts/lib.sh && need_packages "$@"'
    run("bash", "-c", script, "scripts/bench", *packages)


@dataclass
class Context:
    """One run of the benchmarks."""

    target: Path
    """Cargo's target folder."""
    _binaries: Path | None = None

    def folder(self, name: str) -> Path:
        """A work folder below target/bench. What it holds is kept between runs."""
        path = self.target / "bench" / name
        path.mkdir(parents=True, exist_ok=True)
        return path

    def release_binaries(self) -> Path:
        """The folder of `paneld`, `panelctl`, `paneld-video` and `examples/paneld-bench`.

        They are built on the first call, unless PANELD_BINARIES names such a folder.
        """
        if self._binaries is None:
            given = os.environ.get("PANELD_BINARIES")
            self._binaries = Path(given).resolve() if given else self._build()
        return self._binaries

    def cross_cache(self) -> Path:
        """Where packaging/cross keeps compilers and foreign libraries."""
        return REPOSITORY / os.environ.get("PANELD_CACHE", self.target / "cross")

    def arm_binaries(self) -> Path:
        """The folder of `paneld` and `examples/paneld-bench` for the ARM9.

        Cargo brings them up to date, unless PANELD_ARM_BINARIES names such a folder.
        """
        if given := os.environ.get("PANELD_ARM_BINARIES"):
            return Path(given).resolve()
        say("Building paneld for the ARM9")
        target = self.cross_cache() / "target"
        flags = ["--locked", "--release", "--features", "alsa,harness"]
        flags += ["--bin", "paneld", "--example", "paneld-bench"]
        run("packaging/cross", "armel", "build", *flags, "--target-dir", target)
        return target / "armv5te-unknown-linux-gnueabi/release"

    def _build(self) -> Path:
        say("Building paneld")
        run("bash", "-c", "source scripts/lib.sh && need_media_libraries")
        flags = ["--locked", "--release", "--all-features", "--bins"]
        flags += ["--example", "paneld-bench", "--target-dir", str(self.target)]
        run("cargo", "build", *flags)
        return self.target / "release"
