"""Writes a scene for each of the two programs."""

import shutil
import subprocess
from pathlib import Path

from .art import Art
from .model import Asset, Film, Font, Scene, Step, Value, line

HEADER = 'format = 1\n\n[screen]\nwidth = 800\nheight = 480\nencoding = "utf-8"\n'


def write_project(scene: Scene, folder: Path) -> Path:
    """Makes `folder` a paneld project, and gives the script for paneld-bench that is in it."""
    folder.mkdir(parents=True, exist_ok=True)
    records = [HEADER]
    for number, widget in enumerate(scene.widgets):
        records += widget.records(number)
        for asset in widget.assets():
            if not isinstance(asset, Font):
                art = asset.art if isinstance(asset, Film) else asset
                (folder / art.name).write_bytes(art.file())
            elif asset.file:
                shutil.copyfile(asset.file, folder / asset.file.name)
    (folder / "panel.toml").write_text("\n".join(records))
    script = folder / "script.txt"
    script.write_text(paneld_script(scene))
    return script


def paneld_script(scene: Scene) -> str:
    """The scene's commands, as paneld-bench reads them."""

    def items(step: Step) -> str:
        return "; ".join(
            item
            for widget, value in step.items()
            for item in widget.commands(scene.widgets.index(widget), value)
        )

    start = (item for n, each in enumerate(scene.widgets) for item in each.start(n))
    lines = [f"setup {'; '.join(start)}"]
    lines += [f"setup {items(step)}" for step in scene.setup]
    lines += [f"step {items(step)}" for step in scene.steps]
    return "\n".join(lines) + "\n"


def lvgl_steps(scene: Scene) -> str:
    """The part of LVGL's script that follows the declarations."""

    def change(number: int, value: Value) -> str:
        if isinstance(value, str):
            return f"set {number} |{value}"
        return line("set", number, *(value if isinstance(value, tuple) else [value]))

    lines = ["setup"]
    for word, steps in (("setup", scene.setup), ("step", scene.steps)):
        for step in steps:
            lines += [change(scene.widgets.index(w), v) for w, v in step.items()]
            lines.append(word)
    return "\n".join(lines) + "\n"


class LvglAssets:
    """Converts a scene's pictures and fonts ahead of time, as LVGL's users do."""

    def __init__(self, folder: Path, make_font: Path, built_in_face: Path) -> None:
        self._folder = folder
        self._make_font = make_font
        self._built_in_face = built_in_face

    def declare(self, scene: Scene) -> str:
        """Writes the assets, and gives the lines that declare them and the widgets."""
        self._folder.mkdir(parents=True, exist_ok=True)
        values = (v for step in scene.setup + scene.steps for v in step.values())
        text = "".join(value for value in values if isinstance(value, str))
        assets: list[str] = []
        widgets: list[str] = []
        known: dict[tuple[Asset, ...], tuple[int, int]] = {}
        for widget in scene.widgets:
            needed = tuple(widget.assets())
            if needed not in known:
                lines = [each for asset in needed for each in self._write(asset, text)]
                known[needed] = len(assets), len(lines)
                assets += lines
            widgets += widget.declare(*known[needed])
        return "\n".join(assets + widgets) + "\n"

    def _write(self, asset: Asset, text: str) -> list[str]:
        if isinstance(asset, Font):
            return [self._write_font(asset, text)]
        if isinstance(asset, Film):
            (self._folder / asset.art.name).write_bytes(asset.art.file())
            return [f"film |{self._folder / asset.art.name}"]
        return self._write_frames(asset)

    def _write_frames(self, art: Art) -> list[str]:
        lines = []
        for index, frame in enumerate(art.frames()):
            path = self._folder / f"{art.name}.{index}.565"
            path.write_bytes(frame)
            lines.append(f"{line('picture', *art.size, int(art.has_alpha))} |{path}")
        return lines

    def _write_font(self, font: Font, text: str) -> str:
        face = font.file or self._built_in_face
        path = self._folder / f"{face.stem}-{font.size}.font"
        others = sorted({ord(each) for each in text if not each.isascii()})
        command = [self._make_font, face, font.size, path, *others]
        subprocess.run([str(word) for word in command], check=True)
        return f"font |{path}"
