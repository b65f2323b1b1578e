"""Scenes that paneld and LVGL both play, each from one description.

`write_project(SCENES["number"], folder)` makes a project and a script for paneld-bench. It needs
the Debian packages in PACKAGES.
"""

from .catalog import EXTRAS, SCENES
from .files import LvglAssets, lvgl_steps, paneld_script, write_project
from .model import Scene

PACKAGES = ("imagemagick:convert", "fonts-wqy-microhei")

__all__ = [
    "EXTRAS",
    "PACKAGES",
    "SCENES",
    "LvglAssets",
    "Scene",
    "lvgl_steps",
    "paneld_script",
    "write_project",
]
