// The map, the mass balance, the table of values, and the answers for other inlets.

import { $, element, inputs, tableRow } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";
import { NumberControl } from "../controls/number.js";
import { showNotes } from "../shell/notes.js";
import { showTab } from "../shell/tabs.js";
import { swatch } from "./compare.js";

/** @import { BalanceCaption, Conditions, NumberSpec } from "../connection/protocol.js" */

/** @type {Record<string, string>} */
const TERMS = {
  initial: "There at the start",
  entered: "Entered",
  dissolved: "Dissolved",
  sorbed: "Sorbed",
  produced: "Formed by decay",
  stored: "In the immobile phase",
  decayed: "Decayed",
  left: "Flowed out",
};

/** @param {Partial<BalanceCaption>} balance */
function showBalance({ through = "", passage = [], rows, unit, where = "", error = "", is_deficit, by_layer = [] }) {
  $("#by-layer").replaceChildren(...by_layer.map((row, i) => tableRow(row, i ? "td" : "th")));
  $("#deficit").hidden = !is_deficit;
  $("#through").textContent = through;
  $("#passage").replaceChildren(...passage.map((row) => tableRow(row)));
  if (!rows) return $("#terms").replaceChildren();
  const words = view.layers.length ? { ...TERMS, produced: "Produced" } : TERMS;
  /** @type {(term: string, colour: string | null) => Node} */
  const name = (term, colour) => element("span", {}, swatch({ colour: colour ?? "none", dash: [] }), " ", words[term]);
  $("#terms").replaceChildren(
    tableRow([`Mass [${unit}]`, where], "th"),
    ...rows.map(([term, colour, value]) => tableRow([name(term, colour), value])),
    tableRow(["Unaccounted for", error]),
  );
}

/** @param {Partial<Conditions>} conditions */
function showConditions({ rows = [], own, verdict = "" }) {
  const made = rows.map((row, i) => tableRow(row, i ? "td" : "th"));
  made[own ?? -1]?.classList.add("own");
  $("#conditions table").replaceChildren(...made);
  $("#matters").textContent = verdict;
}

/** @param {NumberSpec} porositySpec */
export function startViews(porositySpec) {
  const porosity = new NumberControl(porositySpec);
  porosity.box.placeholder = "?";
  porosity.box.ariaLabel = "Mass balance: porosity θ, value";
  porosity.slider.remove();
  $("#porosity").append(porosity.element);

  $("#views [role=radiogroup]").addEventListener("change", () => {
    for (const { value, checked } of inputs("#views [name=view]")) $(`#${value}`).hidden = !checked;
    showTab("views");
  });
  onAnswer((update) => {
    const { changed } = update;
    porosity.update(update);
    // Each layer has a porosity of its own.
    $("#porosity").hidden = view.layers.length > 0;
    $("#no-porosity").hidden = view.values.porosity !== null || view.layers.length > 0;
    if (update.errors.hectares) showNotes([update.errors.hectares]);
    const { failures } = view;
    for (const name of changed.failures ? ["map", "balance", "conditions"] : []) {
      $(`#${name} > .problem`).textContent = failures[name] ?? "";
      $(`#${name}`).classList.toggle("failed", name in failures);
    }
    if (changed.balance || changed.failures) showBalance((!failures.balance && view.balance) || {});
    if (changed.conditions || changed.failures) showConditions((!failures.conditions && view.conditions) || {});
    for (const [plot, [head, ...rows]] of Object.entries(changed.values_table ?? {})) {
      $(`#values [data-plot=${plot}]`).replaceChildren(tableRow(head, "th"), ...rows.map((row) => tableRow(row)));
    }
    for (const [plot, text] of Object.entries(changed.summaries ?? {})) {
      $(`#${plot} .picture`).ariaLabel = $(`[data-summary=${plot}]`).textContent = text;
    }
  });
}
