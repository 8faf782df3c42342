// The batch test: its bottles, its three isotherms, and the button that carries one to the column.

import { $, $$, element, encoded, fillList, inputs, tableRow, withSubscripts } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { showTab } from "../shell/tabs.js";
import { fill, menuRow, showAsked, showProblems } from "./fields.js";
import { buildForm, onFirstUse } from "./kinds.js";

/** @import { BatchMenu, BatchSummary, IsothermRow } from "../connection/protocol.js" */

// The server's own limit, which spares sending what it would refuse.
const MOST_BYTES = 200_000;

/** @type {(name: string) => HTMLInputElement} */
const field = (name) => inputs(`#batch [name=${name}]`)[0];

/**
 * @param {string} name
 * @param {Blob} content
 */
export async function openBatch(name, content) {
  if (content.size > MOST_BYTES) {
    $("#bottles-problem").textContent = `A batch test’s file has up to ${MOST_BYTES / 1000} kB.`;
    return;
  }
  send({ type: "OpenBatch", name, base64: await encoded(content) });
}

function build() {
  const [text] = inputs("#bottles");
  const useText = () => openBatch("", new Blob([text.value]));
  $("#use-bottles").addEventListener("click", useText);
  text.addEventListener(
    "paste",
    ({ clipboardData }) => clipboardData?.getData("text").trim().includes("\n") && setTimeout(useText),
  );
  $("#batch-report").addEventListener("click", () => $("#report").click());
  $("#batch-save").addEventListener("click", () => $("#save-work").click());
  show(view.batch);
}

const invitation = () => element("p", { class: "hint" }, "Your bottles and their isotherms will appear here.");

/** @param {IsothermRow} row */
function isothermRow({ form, title, formula, values, r2, retardation, problem, is_supported }) {
  /** @type {(texts: string[]) => Node} */
  const lines = (texts) =>
    element("div", {}, ...texts.filter(Boolean).map((text) => element("div", {}, ...withSubscripts(text))));
  const use = element(
    "button",
    { class: is_supported ? "primary" : "", "aria-label": `Use the ${title} isotherm in the column` },
    "Use in the column",
  );
  use.addEventListener("click", () => send({ type: "UseIsotherm", form }));
  const name = element("div", {}, element("b", {}, title), lines([formula]));
  return tableRow([name, lines([...values, retardation, problem]), r2 && `R² = ${r2}`, problem ? "" : use]);
}

/** @param {BatchMenu[]} menus */
function showMenus(menus) {
  const focused = document.activeElement?.closest("#batch .field select")?.getAttribute("name");
  /** @type {(menu: BatchMenu) => Node} */
  const row = (menu) => menuRow("DescribeBatch", menu);
  $("#batch-where").replaceChildren(...menus.filter(({ key }) => key === "where").map(row));
  $("#batch-menus").replaceChildren(...menus.filter(({ key }) => key !== "where").map(row));
  if (focused) field(focused)?.focus();
}

/** @param {BatchSummary | null} batch */
function show(batch) {
  for (const part of $$("#batch .with-bottles")) part.hidden = !batch;
  showMenus(batch?.menus ?? []);
  showAsked($("#batch-question"), "DescribeBatch", batch?.question, $("#batch-reading summary"));
  $("#batch-name").textContent = batch?.name ?? "";
  // The server has made this picture from numbers and its own words alone.
  $("#batch-plot").innerHTML = batch?.picture ?? "";
  if (!batch?.picture) $("#batch-plot").append(invitation());
  if (batch) showBottles(batch);
}

/** @param {BatchSummary} batch */
function showBottles({ text, fields, unit, question, taken, notes, problem, method, verdict, rows, points }) {
  $("#batch-reading summary").textContent = taken || "Choose the columns yourself";
  if (!taken && !question) $("#batch-reading").setAttribute("open", "");
  for (const part of $$("#batch .answered")) part.hidden = Boolean(question) || !taken;
  for (const [key, value] of Object.entries(fields)) fill(field(key), value);
  for (const box of inputs("#batch .field [type=text]")) {
    /** @type {HTMLElement} */ (box.parentElement).hidden = !(box.name in fields);
  }
  $("#batch [name=concentration] + .unit").textContent = unit;
  inputs("#bottles")[0].value ||= text;
  $("#batch-problem").textContent = problem;
  for (const part of $$("#batch .with-isotherms")) part.hidden = !rows.length;
  $("#batch .verdict").textContent = verdict;
  $("#isotherms").replaceChildren(...rows.map(isothermRow));
  $("#batch-method").textContent = method;
  fillList($("#batch .warnings"), notes);
  $("#batch-points").replaceChildren(...points.map((row, i) => tableRow(row, i ? "td" : "th")));
}

export function startBatch() {
  onFirstUse("batch", build);
  onAnswer((update) => {
    const { changed, asked, errors } = update;
    if (changed.batch) buildForm("batch");
    if (!$("#bottles")) return;
    showProblems(update);
    // Undo takes back the last step, so the button goes with any other.
    const steps = [...asked.keys()].filter((subject) => !subject.startsWith("SaveWork"));
    if (steps.length) $("#bottles-back").hidden = steps.at(-1) !== "RemoveBatch";
    if ("batch" in changed || changed.refused_entries) show(view.batch);
    if (asked.has("OpenBatch") || asked.has("RemoveBatch") || asked.has("OpenWork")) {
      $("#bottles-problem").textContent = errors.OpenBatch ?? errors.OpenWork ?? "";
    }
    if (changed.batch || asked.has("UseIsotherm")) $("#carry-problem").textContent = errors.UseIsotherm ?? "";
    if (errors.UseIsotherm) $("#carry-problem").scrollIntoView({ block: "nearest" });
    else if (asked.has("UseIsotherm")) {
      showTab("tutorial");
      // On a phone the column's plots are far above.
      scrollTo(0, 0);
    }
  });
}
