// Joins the panes to the connection, and runs what surrounds them.

import "./console.js?token";
import { $, recall, remember, setText } from "./dom.js?token";
import { connect } from "./link.js?token";
import { updateRecords } from "./records.js?token";
import { updateScreen } from "./screen.js?token";
import { updatePointer } from "./touch.js?token";
import { updateTraffic } from "./traffic.js?token";

const SHORTCUTS = { "/": ["records", "record-filter"], ":": ["traffic", "hex"] };

function updateProject({ name, runs, faulty, report, records }) {
  const title = name.split("/").findLast((part) => part && part !== ".") ?? "Project";
  setText($("project"), title);
  $("project").title = name;
  document.title = `${faulty ? "✗ " : ""}${title} · paneld`;
  updateRecords(records);

  $("report").hidden = !report;
  $("report").open = faulty;
  $("report").classList.toggle("faulty", faulty);
  setText($("faults"), report ?? "");
  if (!faulty) setText($("verdict"), report ? "The project runs, with warnings." : "");
  else if (runs) setText($("verdict"), "The project has a mistake. The last good one keeps running.");
  else setText($("verdict"), "The project cannot run.");
}

/** `trouble` is why there is no connection, if there is none. */
function showConnection(trouble = "") {
  document.body.dataset.state = trouble ? "offline" : "live";
  setText($("state"), trouble ? "Offline" : "Live");
  setText($("offline"), trouble);
  $("offline").hidden = !trouble;
}

function onUpdate(update, pixels) {
  showConnection();
  setText($("port"), `Serial: ${update.link.port}`);
  $("watching").hidden = !update.watching;
  if (update.project) updateProject(update.project);
  updateScreen(update, pixels);
  updatePointer();
  updateTraffic(update);
}

const tabs = document.querySelectorAll("nav button");

function showPane(pane) {
  document.body.dataset.pane = pane;
  tabs.forEach((tab) => tab.setAttribute("aria-pressed", tab.dataset.pane === pane));
}

tabs.forEach((tab) => tab.addEventListener("click", () => showPane(tab.dataset.pane)));

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") $("screen").focus();
  const [pane, field] = SHORTCUTS[event.key] ?? [];
  if (!pane || event.target.matches("input:not([type=range])")) return;
  event.preventDefault();
  showPane(pane);
  $(field).focus();
  $(field).select();
});

const root = document.documentElement;
root.dataset.theme = recall("theme", "");
$("theme").addEventListener("click", () => {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const other = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  // Choosing the system's theme makes the page follow the system again.
  root.dataset.theme = other === system ? "" : other;
  remember("theme", root.dataset.theme);
});

connect(onUpdate, showConnection);
