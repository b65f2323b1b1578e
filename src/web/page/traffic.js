// The decoded traffic, and the link's counters.

import { $, isOn, make, matches, setText, toggle } from "./dom.js?token";

/** How many lines are kept, and apart from them how many refusals. */
const MAX_LINES = 1000;
/** Who sent it, the body in hex and the words, as `panelctl monitor` prints them. */
const COLUMNS = /^(\S+) +(.*?) {2,}(.*)$/s;

const list = $("lines");
let entries = [];
/** A busy host would soon push the refusals out of the main list. */
let refusals = [];

/** A number stands for that many lines that paneld dropped. */
function parse(line, time) {
  if (typeof line === "number") return { gap: line };
  const [, from = "", hex = "", words = line] = COLUMNS.exec(line) ?? [];
  const isRefusal = from === "macro" || (from === "reply" && words.startsWith("refused"));
  return { line, time, from, hex, words, isRefusal };
}

/** The newest of both lists. Gaps that meet become one, or a busy host would fill a list with them. */
function join(earlier, fresh) {
  const all = [...earlier];
  for (const entry of fresh) {
    all.push(entry.gap && all.at(-1)?.gap ? { gap: all.pop().gap + entry.gap } : entry);
  }
  return all.slice(-MAX_LINES);
}

function makeRow({ gap, time, from, hex, words, isRefusal }) {
  if (gap) return make("li", { className: "gap", textContent: `${gap} lines were dropped`, gap });
  const cell = (className, textContent) => make("span", { className, textContent });
  const row = make("li", { className: isRefusal ? "refused" : "" },
    make("time", { textContent: time }), cell("from", from), cell("hex", hex), cell("words", words));
  row.dataset.from = from;
  return row;
}

/** Whether the list follows its end. Scrolling up stops that. */
let follows = true;
let frame = 0;

function scrollToEnd() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => follows && (list.scrollTop = list.scrollHeight));
}

function append(fresh) {
  const wanted = fresh.filter(({ gap, line }) => gap || matches(line, $("line-filter")));
  if (wanted[0]?.gap && list.lastChild?.gap) {
    wanted.unshift({ gap: list.lastChild.gap });
    list.lastChild.remove();
  }
  list.append(...join([], wanted).map(makeRow));
  for (let extra = list.childElementCount - MAX_LINES; extra > 0; extra--) list.firstChild.remove();
  scrollToEnd();
}

function render() {
  follows = true;
  list.replaceChildren();
  append(isOn($("refusals")) ? refusals : entries);
}

export function updateTraffic({ lines, link: { frames, crcErrors, strayBytes } }) {
  setText($("counters"), `${frames} frames · ${crcErrors} CRC errors · ${strayBytes} stray bytes`);
  $("counters").classList.toggle("failed", crcErrors + strayBytes > 0);
  if (lines.length === 0) return;
  const time = new Date().toTimeString().slice(0, 8);
  const fresh = lines.map((line) => parse(line, time));
  // A refusal goes with the command that it answers.
  const isAnswered = (next) => next?.isRefusal && next.from === "reply";
  const refused = fresh.filter(({ gap, isRefusal }, index) => gap || isRefusal || isAnswered(fresh[index + 1]));
  entries = join(entries, fresh);
  refusals = join(refusals, refused);
  if (!isOn($("pause"))) append(isOn($("refusals")) ? refused : fresh);
}

let lastTop = 0;
list.addEventListener("scroll", () => {
  const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 8;
  follows = isAtEnd || (follows && list.scrollTop >= lastTop);
  lastTop = list.scrollTop;
  // Anchoring holds the lines still for a reader, but would look like scrolling up otherwise.
  list.classList.toggle("held", !follows);
});
new ResizeObserver(scrollToEnd).observe(list);
$("line-filter").addEventListener("input", render);
toggle($("refusals"), render);
toggle($("pause"), (on) => on || render());
$("clear").addEventListener("click", () => {
  entries = [];
  refusals = [];
  render();
});
