"""The group `arm9`: the instructions that an emulated ARM926 needs for a step of a scene."""

import hashlib
import shutil
from collections.abc import Iterable

import scenes

from .context import REPOSITORY, BenchError, Context, need_packages, run
from .table import Row

NUMBER_TARGET, PAGE_TARGET = 120_000, 2
PIXELS = 800 * 480
NAMES = ("number", "page", "bar", "ring", "needle", "dashboard")
# These use no sines, whose last bit differs between C libraries.
COMPARED = ("number", "page")


def count(context: Context) -> dict[str, int]:
    """Plays each scene in one guest, and checks pictures against this machine's."""
    need_packages(*scenes.PACKAGES)
    root = context.folder("arm9/root")
    for folder in "bin", "lib":
        (root / folder).mkdir(exist_ok=True)
    shutil.copy(context.arm_binaries() / "examples/paneld-bench", root / "bin")
    libraries = context.cross_cache() / "sysroot-armel/usr/lib/arm-linux-gnueabi"
    shutil.copy(libraries / "libasound.so.2", root / "lib")
    for name in NAMES:
        scenes.write_project(scenes.SCENES[name], root / name)
    play = (
        "paneld-bench scene /$n /$n/script.txt /tmp/ppm --rounds 1 --cache-dir /cache"
    )
    loop = f"for n in {' '.join(NAMES)}; do echo $n $({play} && md5sum </tmp/ppm); done"
    options = ("--count", "--timeout", "900")
    output = run(REPOSITORY / "scripts/arm9", *options, root, "sh", "-c", loop)
    results = {words[0]: words[1:] for words in map(str.split, output.splitlines())}
    if not all(len(results.get(name, ())) == 3 for name in NAMES):
        raise BenchError(f"the guest did not play every scene: {output}")
    native = context.release_binaries() / "examples/paneld-bench"
    picture = context.folder("arm9") / "native.ppm"
    for name in COMPARED:
        run(native, "scene", root / name, root / name / "script.txt", picture)
        if hashlib.md5(picture.read_bytes()).hexdigest() != results[name][1]:
            raise BenchError(f"the ARM9 drew another picture for the scene {name}")
    return {name: int(results[name][0]) for name in NAMES}


def rows(context: Context) -> Iterable[Row]:
    """The two counts that have a target, and then the others."""
    counts = count(context)
    number, page = counts.pop("number"), counts.pop("page") / PIXELS
    yield Row(
        "ARM9 instructions, six-character number",
        f"{number:,}",
        target=f"at most {NUMBER_TARGET:,}",
        met=number <= NUMBER_TARGET,
    )
    yield Row(
        "ARM9 instructions per pixel, page change",
        f"{page:.2f}",
        target=f"at most {PAGE_TARGET}",
        met=page <= PAGE_TARGET,
    )
    for name, instructions in counts.items():
        yield Row(f"ARM9 instructions, {name}", f"{instructions:,}")
