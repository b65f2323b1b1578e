// The mouse, a finger or the keyboard as the panel's one finger.

import { $, setText } from "./dom.js?token";
import { send } from "./link.js?token";
import { canvas, describe, place } from "./screen.js?token";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEYBOARD = "keyboard";

let at = null;
/** The id of the pointer that is down, or KEYBOARD. */
let holder = null;

const clamp = (value, size) => Math.min(Math.max(Math.floor(value), 0), size - 1);

export function updatePointer() {
  setText($("pointer"), at ? describe(at) : "");
}

function moveTo(x, y) {
  const from = at;
  at = { x: clamp(x, canvas.width), y: clamp(y, canvas.height) };
  updatePointer();
  place($("finger"), at.x + 0.5, at.y + 0.5);
  if (holder !== null && (at.x !== from.x || at.y !== from.y)) send({ type: "move", ...at });
}

function follow({ clientX, clientY, pointerId }) {
  if (holder !== null && holder !== pointerId) return;
  const { left, top, width, height } = canvas.getBoundingClientRect();
  $("finger").hidden = true;
  moveTo(((clientX - left) * canvas.width) / width, ((clientY - top) * canvas.height) / height);
}

function press(who) {
  if (holder !== null) return;
  holder = who;
  send({ type: "down", ...at });
}

/** Ends the touch with "up", or with "cancel" if the browser has taken it away. */
function end(who, type) {
  if (holder === null || holder !== who) return;
  holder = null;
  send({ type });
}

canvas.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  canvas.setPointerCapture(event.pointerId);
  follow(event);
  press(event.pointerId);
});
canvas.addEventListener("pointermove", follow);
canvas.addEventListener("pointerup", ({ pointerId }) => end(pointerId, "up"));
for (const loss of ["pointercancel", "lostpointercapture"]) {
  canvas.addEventListener(loss, ({ pointerId }) => end(pointerId, "cancel"));
}
// A long press must stay a press.
canvas.addEventListener("contextmenu", (event) => holder !== null && event.preventDefault());

canvas.addEventListener("keydown", (event) => {
  const arrow = ARROWS[event.key];
  if (event.altKey || event.metaKey || !(arrow || event.key === " " || event.key === "Enter")) return;
  event.preventDefault();
  const { x, y } = at ?? { x: canvas.width / 2, y: canvas.height / 2 };
  const [right, down] = arrow ?? [0, 0];
  const step = event.shiftKey ? 1 : 10;
  $("finger").hidden = false;
  moveTo(x + right * step, y + down * step);
  if (!arrow) press(KEYBOARD);
});
canvas.addEventListener("keyup", ({ key }) => (key === " " || key === "Enter") && end(KEYBOARD, "up"));
canvas.addEventListener("blur", () => {
  $("finger").hidden = true;
  end(KEYBOARD, "cancel");
});
