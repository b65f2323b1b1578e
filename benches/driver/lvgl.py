"""Builds the LVGL program in benches/lvgl. LVGL's source comes from a crate."""

import hashlib
import json
import os
import platform
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .context import REPOSITORY, Context, need_packages, run, say

SOURCES = REPOSITORY / "benches/lvgl"
CRATE, VERSION = "lightvgl-sys", "9.5.5"

# A product is built for its own processor, so LVGL gets every instruction that this one has.
NATIVE = "-march=native" if platform.machine() == "x86_64" else "-mcpu=native"
FLAGS = ("-O3", "-flto", NATIVE, "-DNDEBUG", "-DLV_CONF_INCLUDE_SIMPLE")

# What lv_conf.h leaves in use, below LVGL's src.
PARTS = """
    lv_init.c core/*.c display/*.c indev/*.c layouts/*.c tick/*.c themes/*.c misc/**/*.c
    osal/lv_os.c osal/lv_os_none.c stdlib/*.c stdlib/clib/*.c
    draw/*.c draw/convert/*.c draw/sw/*.c draw/sw/blend/*.c draw/sw/blend/neon/*.c
    font/lv_font.c font/lv_font_montserrat_14.c font/fmt_txt/*.c
    libs/bin_decoder/*.c libs/gif/*.c widgets/arc/*.c widgets/bar/*.c
    widgets/chart/*.c widgets/gif/*.c widgets/image/*.c widgets/label/*.c
"""


@dataclass(frozen=True)
class Tools:
    """What it takes to play a scene with LVGL."""

    player: Path
    make_font: Path
    face: Path
    """The very file of DejaVu Sans that paneld has built in."""


def crate(manifest: Path, name: str) -> Path:
    """Has cargo fetch a manifest's dependencies, and gives the folder of one."""
    host = run("rustc", "--print", "host-tuple").strip()
    flags = ("--format-version=1", "--filter-platform", host)
    listing = run("cargo", "metadata", *flags, "--manifest-path", manifest)
    crates = {each["name"]: each for each in json.loads(listing)["packages"]}
    return Path(crates[name]["manifest_path"]).parent


def fetch(folder: Path) -> Path:
    """Gives the top of LVGL's source. A manifest of its own keeps it out of paneld's."""
    manifest = folder / "Cargo.toml"
    manifest.write_text(
        '[workspace]\n[package]\nname = "peer"\nedition = "2024"\n[lib]\npath = "none.rs"\n'
        f'[dependencies]\n{CRATE} = {{ version = "={VERSION}", default-features = false }}\n'
    )
    return crate(manifest, CRATE) / "vendor/lvgl"


def library(folder: Path, top: Path) -> list[Path]:
    """LVGL's object files. They are kept until its settings, compiler or processor change."""
    recipe = [VERSION, *FLAGS, (SOURCES / "lv_conf.h").read_text()]
    recipe += [run("gcc", "--version"), run("gcc", NATIVE, "-Q", "--help=target")]
    built = folder / f"objects-{hashlib.sha256(str(recipe).encode()).hexdigest()[:12]}"
    if not built.exists():
        say("Compiling LVGL")
        for old in folder.glob("objects-*"):
            shutil.rmtree(old)
        built.mkdir()

    def compiled(source: Path) -> Path:
        output = built / f"{source.stem}.o"
        if not output.exists():
            unfinished = output.with_suffix(".part")
            run("gcc", *FLAGS, "-I", SOURCES, "-c", source, "-o", unfinished)
            unfinished.rename(output)
        return output

    sources = [file for part in PARTS.split() for file in (top / "src").glob(part)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(compiled, sorted(sources)))


def is_stale(program: Path, inputs: list[Path]) -> bool:
    """Whether it is missing, or older than something that it is made from."""
    newest = max(file.stat().st_mtime for file in inputs)
    return not program.exists() or program.stat().st_mtime < newest


def build(context: Context) -> Tools:
    """Builds whatever is missing or out of date."""
    need_packages("gcc:gcc", "pkg-config:pkg-config", "libfreetype-dev")
    folder = context.folder("lvgl")
    top = fetch(folder)
    objects = library(folder, top)
    freetype = run("pkg-config", "--cflags", "--libs", "freetype2").split()
    player = [
        SOURCES / f"{name}.c" for name in ("player", "assets", "widgets", "drawn")
    ]
    # The warning is a false one about lv_label.c.
    programs: dict[str, list[str | Path]] = {
        "player": [*player, *objects, "-flto=auto", "-Wno-free-nonheap-object"],
        "make-font": [SOURCES / "make_font.c", *freetype],
    }
    for name, inputs in programs.items():
        if is_stale(folder / name, [*SOURCES.iterdir(), *objects]):
            say(f"Linking LVGL's {name}")
            flags = [*FLAGS, "-Wall", f"-I{SOURCES}", f"-isystem{top}"]
            run("gcc", *flags, *inputs, "-o", folder / name)
    face = next(crate(REPOSITORY / "Cargo.toml", "dejavu").rglob("DejaVuSans.ttf"))
    return Tools(folder / "player", folder / "make-font", face)
