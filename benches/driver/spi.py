"""The group `spi`: the bytes that small changes send to an ILI9341."""

from collections.abc import Iterable

from .context import REPOSITORY, BenchError, Context, run
from .table import Row, times

RATIO, ALLOWANCE = 1.5, 256


def needle(step: int) -> list[bytes]:
    """A whole turn."""
    angles = range(0, 360 + step, step)
    return [b"\xb1\x00" + (angle % 360).to_bytes(2, "big") for angle in angles]


# What changes, the project in examples/gallery, and the commands. The first is not counted.
CHANGES = (
    ("a digit", "text", [b"\xc0\x0193.%d C" % (n % 10) for n in range(11)]),
    ("a bar by 1%", "bar", [bytes([0xB0, 0, 0, value]) for value in range(101)]),
    ("a needle by 10°", "needle", needle(10)),
    ("a needle by 3°", "needle", needle(3)),
    ("a needle by 1°", "needle", needle(1)),
)


def rows(context: Context) -> Iterable[Row]:
    """The mean of each kind of step. The target holds only if every single step meets it."""
    bench = context.release_binaries() / "examples/paneld-bench"
    script = context.folder("spi") / "script.txt"
    for what, entry, (first, *steps) in CHANGES:
        page = ["setup 80 00"] if entry == "needle" else []
        lines = [*page, f"setup {first.hex()}", *(f"step {s.hex()}" for s in steps)]
        script.write_text("\n".join(lines))
        output = run(bench, "spi", REPOSITORY / "examples/gallery" / entry, script)
        pairs = [[int(word) for word in line.split()] for line in output.splitlines()]
        if len(pairs) != len(steps):
            raise BenchError(f"{what}: {len(pairs)} of {len(steps)} steps were played")
        if not all(0 < changed <= sent for sent, changed in pairs):
            raise BenchError(f"{what}: a step changed nothing, or sent too little")
        within = sum(s <= max(RATIO * c, c + ALLOWANCE) for s, c in pairs)
        sent, changed = (sum(column) / len(pairs) for column in zip(*pairs))
        yield Row(
            f"SPI bytes for {what}",
            f"{sent:.0f}; {within} of {len(pairs)} steps within",
            f"changed pixels {changed:.0f}",
            times(sent / changed),
            f"at most {RATIO}x, or {ALLOWANCE} more",
            within == len(pairs),
        )
