// The panel's picture, its backlight and the outlines of its touch areas.

import { $, hex, make, setText, toggle } from "./dom.js?token";
import { run, runner } from "./link.js?token";

const MAX_BACKLIGHT = 15;

export const canvas = $("screen");
const context = canvas.getContext("2d", { willReadFrequently: true });
let areas = [];

/** Each RGB565 value as the bytes of a canvas pixel. It widens as `panelctl screenshot` does. */
const palette = new Uint32Array(0x10000);
const paletteBytes = new Uint8Array(palette.buffer);
for (let value = 0; value < palette.length; value++) {
  const [r, g, b] = [value >> 11, (value >> 5) & 63, value & 31];
  paletteBytes.set([(r << 3) | (r >> 2), (g << 2) | (g >> 4), (b << 3) | (b >> 2), 255], 4 * value);
}

/** Each area is its left, top, width and height, and then its pixels. */
function draw(buffer) {
  const words = new Uint16Array(buffer);
  for (let at = 0; at < words.length; ) {
    const [left, top, width, height] = words.subarray(at, (at += 4));
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let index = 0; index < pixels.length; index++) pixels[index] = palette[words[at++]];
    context.putImageData(image, left, top);
  }
}

/** Unsmoothed pixels look uneven unless each covers several pixels of the page. */
function chooseScaling() {
  const scale = (canvas.clientWidth * devicePixelRatio) / canvas.width;
  canvas.classList.toggle("enlarged", scale >= 2 || scale === 1);
}

function resize([width, height]) {
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height });
    chooseScaling();
  }
  $("glass").style.setProperty("--width", width);
  $("glass").style.setProperty("--height", height);
  setText($("size"), `${width}×${height}`);
}

/** Puts an element at a point of the screen, at any scale. */
export function place(element, x, y) {
  element.style.left = `${(100 * x) / canvas.width}%`;
  element.style.top = `${(100 * y) / canvas.height}%`;
}

const nameOf = ({ kind, id, name }) => name ?? `${kind} ${id}`;

function outline(area) {
  const [left, top, width, height] = area.rect;
  const box = make("div", {}, make("span", { textContent: nameOf(area) }));
  place(box, left, top);
  box.style.width = `${(100 * width) / canvas.width}%`;
  box.style.height = `${(100 * height) / canvas.height}%`;
  return box;
}

/** A point's coordinates and colour, and what a touch there would reach. */
export function describe({ x, y }) {
  const color = [...context.getImageData(x, y, 1, 1).data.subarray(0, 3)].map(hex).join("");
  const holds = ({ rect: [left, top, width, height] }) =>
    x >= left && x < left + width && y >= top && y < top + height;
  return `${x}, ${y}  #${color.toLowerCase()}  ${areas.filter(holds).map(nameOf).join(", ")}`;
}

function light(level) {
  // With the backlight off the picture stays faintly visible, so that it differs from a black page.
  const share = level ? 0.3 + (0.7 * level) / MAX_BACKLIGHT : 0.1;
  canvas.style.filter = share < 1 ? `brightness(${share})` : "";
  setText($("level"), level ? `${level}` : "off");
  if (!$("backlight").matches(":active")) $("backlight").value = level;
}

export function updateScreen(update, pixels) {
  resize(update.size);
  if (pixels) draw(pixels);
  light(update.backlight);
  if (update.areas) {
    areas = update.areas;
    $("areas").replaceChildren(...areas.map(outline));
  }
}

function save(blob) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: "screen.png" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

const dim = runner();
$("backlight").addEventListener("input", ({ target }) => dim(`BA ${hex(target.valueAsNumber)}`));
$("reset").addEventListener("click", () => run("BD"));
$("screenshot").addEventListener("click", () => canvas.toBlob(save));
toggle($("outlines"), (on) => ($("areas").hidden = !on), { remembered: true });
toggle($("actual"), (on) => $("glass").classList.toggle("actual", on), { remembered: true });
new ResizeObserver(chooseScaling).observe(canvas);
