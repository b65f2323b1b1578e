"""The inner loops beside memset, memcpy and pixman. benches/kernels times them."""

from collections.abc import Iterable
from pathlib import Path

from .context import Context, need_packages, run
from .table import Row, duration, times

# The least share of the peer's speed, for each group that the program names.
TARGETS = {"memory": 0.9, "blend": 1.0}

LATIN_FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
CHINESE_FONT = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"
LATIN = (
    "Close the door and press Start. The quick wash takes 25 minutes at 40 degrees, "
    "and the drum will unlock by itself when the water has drained."
)
CHINESE = (
    "请关好机门后按下启动键快速洗涤需要二十五分钟水温四十度排水结束以后门锁会自动打开"
)

# The name, font, size in pixels and text of each line of glyphs.
LINES = (
    ("Latin at 16 px", LATIN_FONT, 16, LATIN),
    ("digits at 32 px", LATIN_FONT, 32, "-0123456789.5"),
    ("Chinese at 24 px", CHINESE_FONT, 24, CHINESE),
)


def draw_line(font: str, size: int, text: str, picture: Path) -> None:
    """Draws glyphs far enough apart for the program to cut them out."""
    style = ["-background", "black", "-fill", "white", "-kerning", "16"]
    style += ["-font", font, "-density", "72", "-pointsize", str(size)]
    run("convert", *style, f"label:{text}", "-strip", "-depth", "8", picture)


def rows(context: Context) -> Iterable[Row]:
    """One row for each kernel and size."""
    need_packages(
        "libpixman-1-dev", "imagemagick", "fonts-dejavu-core", "fonts-wqy-microhei"
    )
    folder = context.folder("kernels")
    lines = []
    for index, (name, font, size, text) in enumerate(LINES):
        picture = folder / f"glyphs-{index}.pgm"
        draw_line(font, size, text, picture)
        lines.append(f"{name}={picture}")
    flags = ["--quiet", "--locked", "--release", "--target-dir", str(folder)]
    flags += ["--manifest-path", "benches/kernels/Cargo.toml"]
    for line in run("cargo", "run", *flags, "--", *lines).splitlines():
        group, measure, ours, peer, theirs = line.split("\t")
        ratio = float(theirs) / float(ours)
        yield Row(
            measure,
            duration(float(ours)),
            f"{duration(float(theirs))} ({peer})",
            times(ratio),
            f"{TARGETS[group]:g}x or more",
            ratio >= TARGETS[group],
        )
