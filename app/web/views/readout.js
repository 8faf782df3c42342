// The answers above the plots: c at x and t, the peak, and all that follows from a limit.

import { $, element, tableRow, typed } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { NumberControl } from "../controls/number.js";
import { cursor, onCursor } from "../plots/cursor.js";
import { hasRanges } from "./forecast.js";

/** @import { Finding, NumberSpec, ReadoutRow } from "../connection/protocol.js" */

/** @type {(row: ReadoutRow) => Finding} */
const asFinding = ({ label, formula, value, dimension, doc }) => ({
  label,
  value,
  unit: view.dimensions[dimension] ?? "",
  doc: `${formula}: ${doc}`,
});

/**
 * @param {string} id
 * @param {Finding | undefined} finding
 * @param {string} answer Its name in the forecast, if it may have a range.
 */
function show(id, finding, answer = "", lead = "") {
  const cell = $(`#${id}`);
  cell.hidden = !finding;
  if (!finding) return;
  cell.title = finding.doc;
  cell.classList.toggle("long", finding.value.length + finding.unit.length > 18);
  $("dt", cell).textContent = finding.label;
  $("dd", cell).replaceChildren(finding.value, " ", element("small", {}, finding.unit));
  const span = view.forecast?.spans[answer];
  if (answer && hasRanges()) $("dd", cell).append(element("small", { class: "span" }, span ? lead + span : "…"));
}

function showHere() {
  const { here: level, c_factor, t } = cursor();
  const here = (level ?? 0) / c_factor;
  const what = view.species || (view.values.kind === "flux" ? "Flux c" : "c");
  const step = 10 ** Math.round(Math.log10(view.resolution));
  const figure = typed(step ? Math.round(here / step) * step : here, view.digits).replace(/^-/, "−");
  const isNothing = here !== 0 && Math.abs(here) < view.negligible;
  const finding = {
    label: what.length > 7 ? what : t === null ? `${what} at x, steady` : `${what} at x and t`,
    value: !view.peak || level === null ? "…" : isNothing ? "≈ 0" : figure,
    unit: view.dimensions["M/L³"],
    doc: isNothing
      ? `Next to nothing: ${step ? "less than the grid resolves" : figure}.`
      : "The concentration at the dot on both plots.",
  };
  show("here", finding, "here");
}

/** @param {NumberSpec} limitSpec */
export function startReadout(limitSpec) {
  const limit = new NumberControl(limitSpec);
  limit.box.placeholder = limitSpec.none_means;
  limit.box.ariaLabel = "Limit, value";
  limit.slider.remove();
  $("#limit").title = limitSpec.doc;
  $("#limit dd").append(limit.element);

  const ever = element(
    "button",
    { class: "link", title: "Set t to ∞: the steady state, and the furthest reach" },
    "ever?",
  );
  ever.addEventListener("click", () => send({ type: "Enter", key: "t", text: "inf" }));

  onCursor(showHere);
  onAnswer((update) => {
    limit.update(update);
    const [first, second] = view.readout.map(asFinding);
    show("peak", view.peak ?? { label: "Peak", value: "…", unit: "", doc: "" }, "peak");
    show("periods", view.periods ?? first, view.periods ? "first" : "", "start: ");
    show("plume", view.plume ?? second, view.plume ? "reach" : "");
    if (view.plume && view.values.t !== null) $("#plume small").after(" ", ever);
    $("#readout").classList.toggle("limited", Boolean(view.periods));

    if ($("#values").hidden) return;
    const rows = view.readout.map((row) => tableRow([row.label, row.formula, `${row.value} ${asFinding(row).unit}`]));
    $("#all-readouts").replaceChildren(...rows);
    $("#all-periods").textContent = view.periods ? `${view.periods.doc} ${view.plume?.doc}` : "";
  });
}
