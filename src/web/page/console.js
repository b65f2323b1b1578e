// The hex console, with a history as a shell has.

import { $, recall, remember, setText } from "./dom.js?token";
import { run } from "./link.js?token";

const MAX_HISTORY = 100;

const field = $("hex");
/** Newest first. */
let history = recall("history", []);
/** Which of them the field shows, or -1 for the draft. */
let position = -1;
let draft = "";

function show({ hex, words, failed }) {
  setText($("answer"), hex ? `${hex} · ${words}` : words);
  $("answer").classList.toggle("failed", failed);
}

$("console").addEventListener("submit", async (event) => {
  event.preventDefault();
  const text = field.value.trim();
  if (!text) return;
  history = [text, ...history.filter((earlier) => earlier !== text)].slice(0, MAX_HISTORY);
  remember("history", history);
  position = -1;
  field.value = "";
  show({ words: "…", failed: false });
  const reply = await run(text);
  show(reply);
  // A command that could not be run returns to the field, to be corrected.
  if (!reply.hex && !field.value) field.value = text;
});

field.addEventListener("keydown", (event) => {
  const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  if (position < 0) draft = field.value;
  position = Math.min(Math.max(position + step, -1), history.length - 1);
  field.value = history[position] ?? draft;
});
