// The project's records, each with a control that runs it.

import { $, hex, make, matches, setText } from "./dom.js?token";
import { runner } from "./link.js?token";

/** More rows than this make the page slow. */
const MAX_ROWS = 500;
const VERBS = { macro: "Run", sound: "Play", music: "Play", video: "Play", area: "Add", swipe: "Arm" };

let records = [];
/** By their record as JSON, so that what is typed in a row outlives a reload. */
let rows = new Map();

const codeOf = ({ opcode, id }) => `${hex(opcode)} ${hex(id)}`;

/** The fields of a record's control. The last holds the value. */
function fieldsOf({ control, max }, title, submit) {
  const field = (properties) => make("input", { ariaLabel: `Value of ${title}`, ...properties });
  if (control === "text") return [field({ placeholder: "Text", maxLength: 4000 })];
  if (control === "place") return [field({ placeholder: "X Y" })];
  if (control !== "number") return [];
  const slider = field({ type: "range", max, value: 0 });
  const number = field({ type: "number", min: 0, max: 65535, value: 0, className: "mono" });
  for (const [from, to] of [[slider, number], [number, slider]]) {
    from.addEventListener("input", () => {
      if (from.value === "") return;
      to.value = from.value;
      submit();
    });
  }
  return [slider, number];
}

function makeRow(record) {
  const { opcode, id, kind, name, control, prefix = "", remove } = record;
  const title = name ?? `${kind} ${id}`;
  const problem = make("output", { className: "failed" });
  const run = runner(({ failed, words }) => setText(problem, failed ? words : ""));
  const submit = () => run({ opcode, id, value: prefix + (fields.at(-1)?.value ?? "") });
  const fields = fieldsOf(record, title, submit);
  const button = (verb, properties) =>
    make("button", { textContent: verb, ariaLabel: `${verb} ${title}`, ...properties });

  const label = make("span", { className: "label", title },
    make("b", { textContent: title }),
    make("small", { textContent: `${codeOf(record)} ${kind}` }));
  const form = make("form", {}, label, ...fields);
  if (remove) {
    const onclick = () => run(codeOf({ opcode: remove, id }));
    form.append(button("Remove", { type: "button", className: "quiet", onclick }));
  }
  if (control !== "number") form.append(button(VERBS[kind] ?? "Show"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  return make("li", {}, form, problem);
}

function rowOf(record) {
  const key = JSON.stringify(record);
  if (!rows.has(key)) rows.set(key, makeRow(record));
  return rows.get(key);
}

function render() {
  const isWanted = (record) =>
    matches(`${record.name ?? ""} ${record.kind} ${codeOf(record)}`, $("record-filter"));
  const found = records.filter(isWanted);
  $("record-list").replaceChildren(...found.slice(0, MAX_ROWS).map(rowOf));
  setText($("record-count"), found.length < records.length ? `${found.length}/${records.length}` : `${found.length}`);
  $("record-note").hidden = found.length > 0 && found.length <= MAX_ROWS;
  if (found.length > 0) setText($("record-note"), `The first ${MAX_ROWS} are shown. Filter to find the rest.`);
  else setText($("record-note"), records.length > 0 ? "No record matches." : "There are no records.");
}

/** What a host sends most comes first: values, and then the macros that make the pages. */
const rank = ({ kind, control }) => ({ number: 0, text: 1 })[control] ?? (kind === "macro" ? 2 : 3);

export function updateRecords(fresh) {
  fresh.sort((a, b) => rank(a) - rank(b));
  if (fresh.length > 0 && JSON.stringify(fresh) === JSON.stringify(records)) return;
  records = fresh;
  const keys = new Set(records.map((record) => JSON.stringify(record)));
  rows = new Map([...rows].filter(([key]) => keys.has(key)));
  render();
}

$("record-filter").addEventListener("input", render);
