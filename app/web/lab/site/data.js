// A site's file: how it was read, its wells and their figures, and what the fit found.

import { $, $$, asSentence, element, encoded, fillList, inputs, tableRow, withSubscripts } from "../../base/dom.js";
import { send, view } from "../../connection/connection.js";
import { fill, menuRow, showAsked } from "../fields.js";

/** @import { SiteData, WellRow } from "../../connection/protocol.js" */

const INVITATION = "Drop a table of wells, dates and results here: CSV, Excel, or work that you have saved.";
const MOST_PASTED = 5 * 2 ** 20;

/**
 * The server has made these figures, and has escaped the wells' names in them.
 * @param {HTMLElement} place
 * @param {string[]} figures
 */
function draw(place, figures) {
  place.innerHTML = figures.join("");
}

/** @param {SiteData} site */
function showWells({ wells, on_map, units: [unit], lacks_places, asks_unit }) {
  const [details, table] = [$("#site-wells"), $("#site-wells table")];
  const axes = on_map ? ["Easting", "Northing", "Depth z"] : ["x", "y", "Depth z"];
  /** @type {(well: WellRow, index: number) => Node} */
  const row = ({ name, results, non_detects }, index) => {
    /** @type {(key: string, type: string, label: string) => Node} */
    const box = (key, type, label) =>
      element("input", { type, name: `${key} ${index}`, "data-message": "DescribeSite", "aria-label": label });
    const boxes = axes.map((axis, i) => element("label", {}, box("xyz"[i], "text", `${name}: ${axis}`)));
    const use = element("label", { class: "tick" }, box("use", "checkbox", `Use ${name}`), name);
    return tableRow([use, ...boxes, `${results}`, `${non_detects}`]);
  };
  // A box that is built again would lose the focus.
  const shape = JSON.stringify([wells.map(({ name, results }) => [name, results]), axes, unit]);
  if (table.dataset.shape !== shape) {
    table.dataset.shape = shape;
    const headings = ["Well", ...axes.map((axis) => `${axis} [${unit}]`), "Results", "Non-detects"];
    table.replaceChildren(tableRow(headings, "th"), ...wells.map(row));
    if (wells.length) details.toggleAttribute("open", lacks_places);
  }
  for (const [index, { place, is_used }] of wells.entries()) {
    const [tick, ...boxes] = inputs("input", table.children[index + 1]);
    tick.checked = is_used;
    for (const [i, box] of boxes.entries()) fill(box, place[i] === null ? "" : `${place[i]}`);
    for (const box of boxes.slice(0, 2)) box.placeholder = is_used ? "needed" : "";
  }
  $("#site-typed_unit").hidden = !asks_unit;
  $(".hint", details).textContent =
    `${on_map ? "" : "x runs from the source along the flow, and y across it. "}Only a model in 3-D needs the depths.`;
}

/** @param {SiteData} site */
function showFit({ verdict, doubts, estimates, quality, agreement, series }) {
  const result = $("#site-result");
  result.hidden = !verdict;
  if (!verdict) return;
  $(".verdict", result).className = `verdict ${verdict[0]}`;
  $(".verdict", result).replaceChildren(...asSentence(verdict[1]));
  const items = doubts.map(([grade, text]) =>
    element("li", { class: grade }, element("b", {}, `${grade}. `), ...asSentence(text)),
  );
  $(".warnings", result).replaceChildren(...items);
  const rows = estimates.map(([name, ...cells]) => tableRow([element("span", {}, ...withSubscripts(name)), ...cells]));
  $("table", result).replaceChildren(tableRow(["Fitted", "Value", "5% to 95%", "Unit"], "th"), ...rows);
  $("#site-quality").textContent = quality;
  draw($("#agreement"), [agreement]);
  draw($(".series", result), series);
}

/** @param {SiteData | null} site */
function showFigures(site) {
  const hasResults = Boolean(site?.taken);
  $("#site-plot > .hint").textContent = hasResults
    ? "Each well over time, on the same axes. ▽ is a non-detect, drawn at its limit."
    : "Your wells and their results will appear here.";
  draw($("#site-plot .map"), site ? [site.map] : []);
  draw($("#site-plot .series"), site?.series ?? []);
}

/** @param {SiteData} site */
function showReading({ menus, first_rows, question, problem, notes, taken }) {
  const [key, choices] = question ?? ["", []];
  const focused = document.activeElement?.closest("#site-menus [name]")?.getAttribute("name");
  // What is asked for as a number has no buttons, so its box stands with the question.
  const [typedIn] = menus.filter((menu) => menu.key === key && !menu.choices.length);
  const others = menus.filter((menu) => menu !== typedIn);
  $("#site-menus").replaceChildren(...others.map((menu) => menuRow("DescribeSite", menu)));
  if (focused) inputs(`#site-menus [name=${focused}]`)[0]?.focus();
  const asked = question && /** @type {const} */ ([problem, key, typedIn ? [] : choices]);
  showAsked($("#site-question"), "DescribeSite", /** @type {any} */ (asked), $("#site-reading summary"));
  if (typedIn) $("#site-question").append(menuRow("DescribeSite", typedIn));
  $("#site-rows").replaceChildren(...first_rows.map((cells) => tableRow(cells)));
  fillList($("#site-notes"), notes);
  if (!taken) $("#site-reading").setAttribute("open", "");
}

export function showData() {
  const { site } = view;
  $("#site-name").textContent = site?.is_reading
    ? "Reading…"
    : site
      ? [site.files.join(" and "), site.taken].filter(Boolean).join(": ")
      : INVITATION;
  // While a file is read again, the page keeps its shape.
  if (site?.is_reading) return;
  for (const part of $$("#site .with-site")) part.hidden = !site;
  for (const part of $$("#site .without-site")) part.hidden = Boolean(site);
  $("#site .with-results").hidden = !site?.taken;
  showFigures(site);
  if (!site) for (const list of ["#site-question", "#site-notes"]) $(list).replaceChildren();
  else for (const show of [showReading, showWells, showFit]) show(site);
}

export function listenToTyping() {
  const [text] = inputs("#site-typing textarea");
  $("#site-typing button").addEventListener("click", async () => {
    const table = new Blob([text.value]);
    if (table.size > MOST_PASTED) $("#site-problem").textContent = "That is too long to paste. Save it as a file.";
    else send({ type: "OpenSite", key: "results", name: "", base64: await encoded(table) });
  });
}
