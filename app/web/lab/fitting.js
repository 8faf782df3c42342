// Choosing what to fit, and showing what is held and what the fit found.

import { $, $$, asSentence, download, element, inputs, tableRow, withSubscripts } from "../base/dom.js";
import { onAnswer, outdated, send, view } from "../connection/connection.js";
import { openForecast } from "../shell/forecast.js";
import { field, fill } from "./fields.js";

/** @import { OutcomeSummary, FitSetup } from "../connection/protocol.js" */

const OFFSETS = [
  { role: "time_zero", label: "Time zero" },
  { role: "background", label: "Background" },
];

/** @param {string[]} free */
function showFree(free) {
  const numbers = view.controls.flatMap((spec) => (spec.type === "number" && !spec.absent ? [spec] : []));
  const choices = [...numbers, ...OFFSETS];
  if (String(inputs("#free input").map(({ value }) => value)) !== String(choices.map(({ role }) => role))) {
    const ticks = choices.map(({ role, label }) => {
      const tick = element("input", { type: "checkbox", value: role, "aria-label": `Fit ${label.toLowerCase()}` });
      return element("label", { class: "tick" }, tick, label);
    });
    $("#free").replaceChildren(...ticks);
  }
  for (const tick of inputs("#free input")) tick.checked = free.includes(tick.value);
}

/** @type {(lead: string, rows: [string, string][]) => (Node | string)[]} */
const inLine = (lead, rows) => [
  element("b", {}, lead),
  ...rows.flatMap(([label, text], i) => [i ? "; " : " ", element("span", {}, ...withSubscripts(`${label}: ${text}`))]),
];

/** @param {FitSetup} setup */
function showSetup({ free, weights, jointly, model, held, obstacle, can_confirm, not_given, moments, heading }) {
  if (!outdated("ChooseFree")) showFree(free);
  if (!outdated("ChooseMethod")) [field("weights").value, field("jointly").value] = [weights, jointly ? "1" : ""];
  field("jointly").hidden = view.data.curves.filter(({ used }) => used).length < 2;
  $("#fit-model").textContent = model;
  $("#held").replaceChildren(...inLine("Held fixed.", held));
  $("#obstacle").replaceChildren(...(obstacle ? asSentence(obstacle) : []));
  // The boxes of the values that have to be given are among the sliders.
  if (not_given.length && $("#confirm-held").hidden) $("#by-eye").setAttribute("open", "");
  $("#confirm-held").hidden = !can_confirm;
  for (const key of ["title", "author"]) fill(field(key), heading[key]);
  const lines = moments.map(([label, rows]) =>
    element("p", {}, ...inLine(`From the data alone${label && `, ${label}`}.`, rows)),
  );
  $("#moments").replaceChildren(...lines);
}

/** @param {OutcomeSummary} outcome */
function compared({ beside: [head, ...rows], comparison }) {
  if (!comparison) return [];
  const [earned, text] = comparison;
  const body = rows.map(([name, ...cells]) => tableRow([element("span", {}, ...withSubscripts(name)), ...cells]));
  return [
    element("p", { class: `verdict comparison ${earned ? "good" : "caution"}` }, text),
    element(
      "div",
      { class: "scroller", tabindex: 0 },
      element("table", { class: "beside" }, tableRow(head, "th"), ...body),
    ),
    element("h3", {}, "The non-equilibrium fit"),
  ];
}

/**
 * Each possible cause with its question, and with the button for a student who can say yes.
 * @param {[string, string][]} causes
 * @param {number} outcome
 */
function hypotheses(causes, outcome) {
  const cards = causes.map(([text, question], index) => {
    const button = element("button", {
      class: causes[1] ? "" : "primary",
      "data-outcome": outcome,
      "data-index": index,
    });
    button.addEventListener("click", () => send({ type: "ApplyRemedy", outcome, index }));
    const words = [text, question && element("b", {}, question)].filter(Boolean);
    return element("div", { class: "cause" }, ...words.map((part) => element("p", {}, part)), button);
  });
  return element("div", { class: "causes" }, ...cards);
}

/**
 * @param {OutcomeSummary} outcome
 * @param {number} number
 */
function warnings({ doubts, causes, cause_index }, number) {
  const items = doubts.map(([grade, text], index) => {
    const isSpelledOut = index === cause_index && causes[0]?.[0];
    const lead = causes[1]
      ? "These causes explain the misfit about equally. Only you know which is true."
      : "The fit misses the data.";
    return element("li", { class: grade }, element("b", {}, `${grade}. `), isSpelledOut ? lead : text);
  });
  const list = element("ul", { class: "warnings" }, ...items);
  if (causes.length) (items[cause_index ?? 0] ?? list.appendChild(element("li"))).append(hypotheses(causes, number));
  return list;
}

/** @param {boolean} isFitting */
function showRemedies(isFitting) {
  for (const button of $$("#outcomes .cause button")) {
    const { outcome, index } = button.dataset;
    const words = view.fit_setup?.remedies[Number(outcome)]?.[Number(index)] ?? "";
    if (button.textContent !== words) button.textContent = words;
    button.hidden = !words;
    button.ariaBusy = String(isFitting);
  }
}

/**
 * @param {OutcomeSummary} outcome
 * @param {number} number
 */
function described(outcome, number) {
  const {
    title,
    verdict: [grade, verdict],
    rows,
    quality,
    correlations,
  } = outcome;
  const table = element("table", {}, tableRow(["Quantity", "Value", "Std. error", "95% interval", "Unit"], "th"));
  for (const [[name, ...cells], derived] of rows) {
    const row = table.appendChild(tableRow([element("span", {}, ...withSubscripts(name)), ...cells]));
    row.classList.toggle("derived", derived);
  }
  const numbers = [...quality, ...correlations.map((pair) => `correlation of ${pair}`)].join(" · ");
  return element(
    "section",
    {},
    ...compared(outcome),
    element("p", { class: `verdict ${grade}` }, title && element("b", {}, `${title}: `), verdict),
    warnings(outcome, number),
    element("div", { class: "scroller", tabindex: 0 }, table),
    element("p", { class: "hint" }, ...withSubscripts(numbers)),
  );
}

/** @param {boolean} isNew */
function showResult(isNew) {
  const { result } = view;
  $("#result").hidden = $("#report").hidden = $("#heading").hidden = !result;
  if (!result) return;
  $("#outcomes").replaceChildren(...result.outcomes.map(described));
  $("#was-held").replaceChildren(...inLine("Held fixed.", result.held));
  // Once the rest of this answer has taken its room.
  if (isNew) requestAnimationFrame(() => $("#result").scrollIntoView({ block: "start" }));
}

export function startFitting() {
  $("#free").addEventListener("change", () => {
    send({ type: "ChooseFree", roles: inputs("#free :checked").map(({ value }) => value) });
  });
  $("#method").addEventListener("change", () => {
    send({ type: "ChooseMethod", weights: field("weights").value, jointly: Boolean(field("jointly").value) });
  });
  $("#use-uncertainty").addEventListener("click", () => send({ type: "UseUncertainty" }));
  $("#report").addEventListener("click", () =>
    send({ type: "DownloadReport", address: location.origin + location.pathname }),
  );

  onAnswer(({ changed, asked, errors, downloads }) => {
    if (downloads.DownloadReport)
      download("solute-lab-report.html", new Blob([downloads.DownloadReport], { type: "text/html" }));
    if (downloads.DownloadPoints) download("solute-lab-points.csv", downloads.DownloadPoints);
    if ("result" in changed) showResult(!$("#data").hidden);
    if (!view.fit_setup) return;
    if (changed.fit_setup || changed.controls || changed.data) showSetup(view.fit_setup);
    const { share, problem } = view.fitting;
    $("#run-fit").textContent = share === null ? "Fit to data" : "Fitting…";
    $("#stop-fit").hidden = $("#data progress").hidden = share === null;
    $("#data progress").setAttribute("value", String(share ?? 0));
    if (changed.fitting || changed.fit_setup || asked.has("StartFit")) {
      const why = errors.StartFit ?? problem;
      $("#fit-problem").replaceChildren(...(why ? asSentence(why) : []));
    }
    if (errors.StartFit || (changed.fitting && problem)) $("#run").scrollIntoView({ block: "nearest" });
    if (asked.size && !asked.has("SaveWork.tab")) {
      $("#remedy-problem").textContent = errors.ApplyRemedy ?? "";
      $("#hand-in-problem").textContent =
        errors.DownloadReport ?? errors["SaveWork.file"] ?? errors.UseUncertainty ?? "";
    }
    if (asked.has("UseUncertainty") && !errors.UseUncertainty) openForecast();
    $("#use-uncertainty").hidden = view.stale || !view.result?.has_ranges;
    showRemedies(share !== null);
    $("#obstacle").hidden = Boolean($("#fit-problem").textContent);
    $("#stale").hidden = !view.stale;
    $("#result").classList.toggle("stale", view.stale);
    $("#undo-fit").hidden = view.stale;
    $("#shifted").hidden = view.stale || !view.result?.shifted;
    $("#reveal").hidden = view.truth !== "";
    $("#truth").textContent = view.truth ?? "";
  });
}
