"""What a scene is: widgets, and the values that they take step by step."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .art import Art

Point = tuple[int, int]
Value = int | str | tuple[int, int]
"""A position, a text or a sample for each of two channels."""


@dataclass(frozen=True)
class Font:
    """A face at a size in pixels. With no file it is paneld's built-in DejaVu Sans."""

    size: int
    file: Path | None = None


@dataclass(frozen=True)
class Film:
    """A GIF that LVGL gets as it is, and not as converted frames."""

    art: Art


Asset = Art | Film | Font


class Widget(ABC):
    """One thing on the screen, in the terms of both programs.

    `number` is its place in the scene, from which it takes its records' ids.
    """

    def assets(self) -> list[Asset]:
        """The pictures and fonts that it needs."""
        return []

    @abstractmethod
    def records(self, number: int) -> Iterable[str]:
        """Its part of panel.toml."""

    def start(self, number: int) -> list[str]:
        """The commands that show it in paneld before it has a value."""
        return []

    @abstractmethod
    def commands(self, number: int, value: Value) -> list[str]:
        """The items of paneld-bench's script that give it a value."""

    @abstractmethod
    def declare(self, first_asset: int, asset_count: int) -> Iterable[str]:
        """The lines that make it in LVGL. benches/lvgl has their meaning."""


Step = dict[Widget, Value]


@dataclass(frozen=True)
class Scene:
    """Its steps form a loop: the first follows the last as smoothly as any other."""

    title: str
    widgets: list[Widget]
    """From the back to the front."""
    steps: list[Step]
    setup: list[Step] = field(default_factory=list)
    """Played once, before the steps."""


def record(table: str, number: int, **keys: object) -> str:
    """A record of panel.toml."""
    lines = (f"{key} = {_toml(value)}\n" for key, value in keys.items())
    return f"[[{table}]]\nid = {number}\n{''.join(lines)}"


def _toml(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{key} = {_toml(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value)


def line(word: str, *numbers: int | str) -> str:
    """A line of the LVGL program's script. A string is a colour such as `#ff8000`."""
    values = (int(n[1:], 16) if isinstance(n, str) else n for n in numbers)
    return " ".join([word, *map(str, values)])
