#!/usr/bin/env python3
"""Plays the firmware of an espresso machine, for the project in examples/demo."""

import argparse
import math
import struct
import sys
import termios
import time

from panel_link import DONE, RELEASED, Op, Panel

# Ids from panel.toml. Pages are macros.
HOME, BREW, BREWING, SETTINGS, RECIPES, TUNE, CARE = 1, 2, 3, 4, 5, 6, 7
SAVED, RINSING, SERVICE, STANDBY = 0x0B, 0x0C, 0x0D, 0x0E
# Texts.
TEMPERATURE, DRINK, RECIPE, PHASE, TIME, WEIGHT, PRESSURE = 0, 16, 17, 18, 19, 20, 21
BRIGHTNESS_TEXT, VOLUME_TEXT = 0x23, 0x25
NAME, DOSE, YIELD, GRIND_TEXT, TARGET_TEXT = 0x30, 0x31, 0x32, 0x33, 0x34
LEVEL_TEXTS = (3, 4)  # by bar: water, beans. Their areas are numbered like the bars
PROGRESS = 2  # bar
CHIME = 2  # sound
PRESSURE_CHANNEL, FLOW_CHANNEL = 0, 1
# Each slider keeps its value in the register with its own id.
BRIGHTNESS, VOLUME, GRIND, TARGET = SLIDERS = (0, 3, 4, 5)
SLIDER_BUTTONS = range(0x40, 0x44)

PAGE_BUTTONS = {0: HOME, 1: BREW, 2: SETTINGS, 3: RECIPES, 4: TUNE, 5: CARE}
PAGE_BUTTONS |= {0x21: HOME, 0x30: STANDBY, 0x32: SERVICE, 0x60: SAVED}
PAGE_BUTTONS |= {0x70: RINSING, 0x71: CARE, 0x80: HOME}
START_BUTTON, SWIPE_UP = 0x20, 0
# A drink is its name and the grams of coffee in it.
DRINK_BUTTONS = {16: ("Espresso", 36), 17: ("Lungo", 72), 18: ("Cappuccino", 36)}
DRINK_BUTTONS |= {19: ("Latte", 40)}
DRINK_ICONS = [("Ristretto", 22), ("Macchiato", 36), ("Cortado", 36), ("Americano", 36)]
DRINK_ICONS += [("Flat white", 30), ("Mocha", 36), ("Iced latte", 40), ("Affogato", 36)]
DOSE_KEYPAD, YIELD_KEYPAD = 0, 1

SHOT_SECONDS, SOAK_SECONDS, SAMPLE_SECONDS = 25, 3, 0.5


def rise(seconds: float, start: float, end: float) -> float:
    """Goes smoothly from 0 at `start` to 1 at `end`."""
    part = min(max((seconds - start) / (end - start), 0), 1)
    return part * part * (3 - 2 * part)


def pump(seconds: float) -> tuple[float, float]:
    """The pressure in bar and the flow in ml/s, that far into a shot."""
    pressure = (
        3 * rise(seconds, 0, 2) + 6 * rise(seconds, 3, 8) - 2 * rise(seconds, 14, 28)
    )
    flow = 1.4 * rise(seconds, 3, 10) + rise(seconds, 8, 26)
    running = 1 - rise(seconds, SHOT_SECONDS, SHOT_SECONDS + 2)
    return pressure * running, flow * running


class Machine:
    """The simulated machine, and the page that it believes is on screen."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.levels = [84, 61]
        self.boiler = 93.0
        self.drink = ("", 0)
        self.samples = 0
        self.name, self.grams = "Morning shot", {DOSE_KEYPAD: 18, YIELD_KEYPAD: 36}
        self.read_sliders()
        self.open(HOME)

    def read_sliders(self) -> None:
        self.sliders = {number: self.panel.register(number) for number in SLIDERS}

    def open(self, page: int) -> None:
        """Draws a page, even if a button just did: a late value may have landed on it."""
        self.page, self.opened = page, time.monotonic()
        self.shown: dict[tuple[Op, int], bytes] = {}
        self.panel.command(Op.MACRO, page, words="draw the page")

    def brew(self, drink: tuple[str, int]) -> None:
        self.drink, self.samples = drink, 0
        self.levels = [max(level - 4, 0) for level in self.levels]
        self.open(BREWING)
        self.panel.command(Op.CURVE, 0)  # showing the chart again empties it

    def show(self, op: Op, number: int, data: bytes, words: str) -> None:
        """Sends a value unless the screen has it already."""
        if self.shown.get((op, number)) != data:
            self.shown[op, number] = data
            self.panel.command(op, number, data, words)

    def text(self, number: int, text: str, op: Op = Op.TEXT) -> None:
        self.show(op, number, text.encode(), repr(text))

    def gauge(self, op: Op, number: int, *values: int) -> None:
        data = struct.pack(f">{len(values)}H", *values)
        self.show(op, number, data, " ".join(map(str, values)))

    def react(self, event: bytes) -> None:
        """Follows an event from the panel."""
        op, number, *rest = event
        if (op, number, rest) == (Op.MACRO, 0, [DONE]):  # The panel has restarted.
            self.read_sliders()
            self.open(HOME)
        elif op in (Op.SLIDER, Op.RING_SLIDER):
            self.sliders[number] = rest[0]
        elif op == Op.KEYPAD and rest[0] == ord("\r") and event[4:].isdigit():
            self.grams[number] = max(int(event[4:]), 1)
        elif op == Op.KEYBOARD and (name := event[3:].decode(errors="replace").strip()):
            self.name = name
        elif op == Op.SWIPE and rest[0] == SWIPE_UP:
            self.open(HOME)
        elif rest == [RELEASED]:
            self.tapped(op, number)

    def tapped(self, op: int, number: int) -> None:
        if op == Op.AREA and number < len(self.levels):
            self.levels[number] = 100
        elif op == Op.ICON and number < len(DRINK_ICONS):
            self.brew(DRINK_ICONS[number])
        elif op == Op.BUTTON and number in DRINK_BUTTONS:
            self.brew(DRINK_BUTTONS[number])
        elif op == Op.BUTTON and number == START_BUTTON:
            self.brew((self.name, self.grams[YIELD_KEYPAD]))
        elif op == Op.BUTTON and number in PAGE_BUTTONS:
            self.open(PAGE_BUTTONS[number])
        elif op == Op.BUTTON and number in SLIDER_BUTTONS:
            self.read_sliders()

    def update(self) -> None:
        """Sends the current page's values."""
        elapsed = time.monotonic() - self.opened
        target = 88 + 0.08 * self.sliders[TARGET]
        self.boiler += 0.05 * (target + 0.4 * math.sin(elapsed / 2) - self.boiler)
        if self.page == BREWING and elapsed > SHOT_SECONDS + 4:
            self.open(HOME)
        if self.page == HOME:
            self.text(TEMPERATURE, f"{self.boiler:.1f}")
            for number, level in enumerate(self.levels):
                self.gauge(Op.BAR, number, level)
                self.text(LEVEL_TEXTS[number], f"{level}%")
        elif self.page == BREW:
            self.show_drink(self.name, self.grams[YIELD_KEYPAD])
        elif self.page == BREWING:
            self.show_shot(min(elapsed, SHOT_SECONDS))
            self.show_pump(min(elapsed, SHOT_SECONDS + 2))
        elif self.page == TUNE:
            self.text(0, f"{self.boiler:.1f}", Op.NUMBER)
            self.text(TARGET_TEXT, f"Set to {target:.1f}")
            self.text(GRIND_TEXT, f"{200 + 2 * self.sliders[GRIND]} µm")
            self.text(NAME, self.name)
            self.text(DOSE, f"{self.grams[DOSE_KEYPAD]} g")
            self.text(YIELD, f"{self.grams[YIELD_KEYPAD]} g")
        elif self.page == SETTINGS:
            self.show_settings()

    def show_settings(self) -> None:
        brightness = f"{self.sliders[BRIGHTNESS]}%"
        if self.shown.get((Op.TEXT, BRIGHTNESS_TEXT)) != brightness.encode():
            # Never 0, which is too dark to find the slider again.
            level = 2 + round(13 * self.sliders[BRIGHTNESS] / 100)
            self.panel.command(Op.BACKLIGHT, level, words="of 15")
        self.text(BRIGHTNESS_TEXT, brightness)
        self.text(VOLUME_TEXT, f"{self.sliders[VOLUME]}%")

    def show_shot(self, elapsed: float) -> None:
        name, grams = self.drink
        poured = max(elapsed - SOAK_SECONDS, 0) / (SHOT_SECONDS - SOAK_SECONDS)
        self.gauge(Op.BAR, PROGRESS, round(1000 * elapsed / SHOT_SECONDS))
        self.text(TIME, f"{elapsed:.1f}")
        self.text(WEIGHT, f"{grams * poured:.1f}")
        glass = 6 if poured == 1 else math.ceil(5 * poured)
        place = struct.pack(">HHBH", 194, 166, 0, glass)
        self.show(Op.IMAGE, 0, place, f"glass {glass}")
        self.text(PHASE, {0: "Pre-infusion", 6: "Enjoy"}.get(glass, "Extracting"))
        if poured == 1:
            self.show(Op.SOUND, CHIME, b"", "chime")
        self.show_drink(name, grams)

    def show_drink(self, name: str, grams: int) -> None:
        self.text(DRINK, name)
        self.text(RECIPE, f"{self.grams[DOSE_KEYPAD]} g in, {grams} g out")

    def show_pump(self, elapsed: float) -> None:
        pressure, _ = pump(elapsed)
        sweep = round(20 * pressure)  # The dial has 20 degrees a bar, from 240.
        self.gauge(Op.NEEDLE, 0, (240 + sweep) % 360)
        self.gauge(Op.RING, 0, 240, sweep)
        self.text(PRESSURE, f"{pressure:.1f}")
        while self.samples * SAMPLE_SECONDS <= elapsed:
            pressure, flow = pump(self.samples * SAMPLE_SECONDS)
            self.sample(PRESSURE_CHANNEL, round(100 * pressure))
            self.sample(FLOW_CHANNEL, round(200 * flow))
            self.samples += 1

    def sample(self, channel: int, value: int) -> None:
        self.panel.command(Op.SAMPLES, channel, value.to_bytes(2, "big"), str(value))


def run(port: str, seconds: float) -> None:
    panel = Panel(port)
    panel.wait_until_ready()
    machine = Machine(panel)
    end = time.monotonic() + seconds
    while True:
        while panel.events:
            machine.react(panel.events.pop(0))
        machine.update()
        if time.monotonic() >= end:
            return
        panel.listen(0.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", help="the panel's serial port or pseudo-terminal")
    parser.add_argument(
        "--seconds", type=float, default=math.inf, help="stop after this long"
    )
    args = parser.parse_args()
    try:
        run(args.port, args.seconds)
    except KeyboardInterrupt:
        pass
    except (OSError, termios.error) as error:
        sys.exit(
            f"{args.port}: {error}. Check that `paneld --demo` is running on this port."
        )
