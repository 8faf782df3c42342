// The questions about the experiment, and how the points are prepared.

import { $, asSentence, element, inputs, typed } from "../base/dom.js";
import { onAnswer, outdated, send, view } from "../connection/connection.js";
import { field, fill, showField, showProblems } from "./fields.js";

/** @import { FitSetup } from "../connection/protocol.js" */

const QUESTIONS = /** @type {const} */ (["inflow", "solute", "sampled"]);
const ALONG = /** @type {const} */ (["zero", "start", "end"]);
const MAYBE_ASKED = ["c0", "ci", "duration", "velocity", "dispersion", "y", "z"];

/** One row for each curve: whether it is used, and where it was measured. */
function showPlaces() {
  const { curves, preparation } = view.data;
  const overTime = preparation.along === "t";
  const isEffluent = curves.length === 1 && view.fit_setup?.experiment.sampled === "outflow";
  const question = overTime
    ? `Distance from the inlet${isEffluent ? ", or length of the column" : ""}`
    : "Time of the profile";
  const list = $("#places");
  const layout = JSON.stringify([question, curves.map(({ label }) => label)]);
  if (list.dataset.layout !== layout) {
    list.dataset.layout = layout;
    const rows = curves.map(({ label }, index) => {
      const several = curves.length > 1;
      const box = element("input", { type: "text", name: index, placeholder: "needed", "data-message": "SetPlace" });
      box.ariaLabel = several ? `${question}, ${label}` : question;
      const words = element("span", {}, several ? `${label}, at ${overTime ? "x" : "t"} =` : question);
      const row = element("label", { class: "field" }, words, box, element("span", { class: "unit" }));
      if (!several) return row;
      const tick = element("input", { type: "checkbox", "aria-label": `Use ${label}` });
      tick.addEventListener("change", () => send({ type: "UseCurve", key: String(index), used: tick.checked }));
      return element("div", { class: "curve" }, tick, row);
    });
    list.replaceChildren(...rows);
  }
  for (const [index, { where, used }] of curves.entries()) {
    fill(inputs("[type=text]", list)[index], where);
    inputs(".unit", list)[index].textContent = view.dimensions[overTime ? "L" : "T"];
    const tick = inputs("[type=checkbox]", list)[index];
    if (tick && !outdated(`UseCurve.${index}`)) tick.checked = used;
  }
}

function showPreparation() {
  const { preparation, marks, read_as, clock } = view.data;
  const overTime = preparation.along === "t";
  const { has_zero, ...boxes } = preparation;
  const byName = new Map(Object.entries(boxes));
  for (const name of ALONG) {
    const at = name === "zero" && !has_zero ? null : preparation[name];
    byName.set(name, at && at * preparation.coordinate_scale);
    $(`[data-field=${name}] .unit`).textContent = view.dimensions[overTime ? "T" : "L"];
  }
  for (const box of inputs("#data [data-message=Prepare]")) fill(box, byName.get(box.name));
  const atClock = clock && (has_zero ? ` (${clock} by the clock)` : ` (the first row is at ${clock})`);
  $("[data-field=zero] > span").textContent = overTime ? `Time zero${atClock}` : "Put zero at";
  field("zero").placeholder = clock ? "needed" : "0";
  fill(field("downwards"), read_as.downwards);
  showField("file_unit", overTime);
  showField("downwards", !overTime);
  showField("flow_rate", overTime && preparation.file_unit === "volume");
  showField("discharge", preparation.file_unit !== "volume");
  $("[data-field=background] .unit").textContent = preparation.concentration_scale === 1 ? view.dimensions["M/L³"] : "";
  $("[data-field=flow_rate] .unit").textContent = `per ${view.dimensions.T}`;
  for (const name of ["coordinate_scale", "concentration_scale"]) showField(name, byName.get(name) !== 1);

  const offers = marks.filter(([at]) => overTime && Math.abs(at - Number(preparation.zero)) > 1e-9 * Math.abs(at));
  const layout = JSON.stringify([offers, preparation.coordinate_scale]);
  if ($("#marks").dataset.layout === layout) return;
  $("#marks").dataset.layout = layout;
  const buttons = offers.map(([at, text]) => {
    const zero = at * preparation.coordinate_scale;
    const button = element("button", {}, `Put time zero at “${text.slice(0, 30)}” (${typed(zero, 6)})`);
    button.addEventListener("click", () =>
      send({ type: "Prepare", key: "zero", text: `${typed(zero, 12)} ${view.units.time_unit}` }),
    );
    return button;
  });
  $("#marks").replaceChildren(...buttons);
}

/** @param {FitSetup} setup */
function showAnswers({ experiment, known, cautions }) {
  for (const name of QUESTIONS) {
    if (outdated(`Describe.${name}`)) continue;
    for (const radio of inputs(`#ask-${name} input`)) radio.checked = radio.value === experiment[name];
  }
  $("#ask-inflow label:has([value=table])").hidden = !view.data.has_inflow;
  $("#ask-sampled").hidden = view.data.preparation.along !== "t";
  for (const role of MAYBE_ASKED)
    showField(
      role,
      known.some((item) => item.role === role),
    );
  for (const { role, value, unit } of known) {
    fill(field(role), value);
    $(`[data-field=${role}] .unit`).textContent = unit;
  }
  showField("bulk_density", ["sorbs", "both"].includes(experiment.solute) || field("bulk_density").value !== "");
  $("#needs-velocity").hidden = !known.some(({ role, value }) => role === "velocity" && value === null);
  for (const box of inputs("#ask-units input")) fill(box, view.units[box.name]);
  $("#cautions").replaceChildren(...cautions.map((text) => element("li", {}, ...asSentence(text))));
}

/** @param {FitSetup} setup */
function showOffers({ experiment: { kept_from }, tracer, baseline, left_out }) {
  /** @type {(id: string, text: string) => void} */
  const show = (id, text) => {
    $(`#${id}`).hidden = !text;
    $(`#${id} > :first-child`).textContent = text;
  };
  show("kept", kept_from && `The column and the inflow are as in ${kept_from}. Change what differs.`);
  // A second file may be dropped while the last result is in view.
  if (tracer && $("#tracer").hidden) requestAnimationFrame(() => $("#tracer").scrollIntoView({ block: "center" }));
  show("tracer", tracer);
  show("left-out", left_out);
  show("baseline", baseline === null ? "" : `Before the solute arrives, the record stands at ${typed(baseline)}.`);
}

export function startExperiment() {
  $("#baseline button").addEventListener("click", () => {
    send({ type: "Prepare", key: "background", text: typed(view.fit_setup?.baseline ?? 0) });
  });
  for (const key of QUESTIONS) {
    for (const radio of inputs(`#ask-${key} input`)) {
      radio.addEventListener("change", () => send({ type: "Describe", key, text: radio.value }));
    }
  }
  onAnswer((update) => {
    if (!view.data.count && !view.data.preview) return;
    showProblems(update);
    if (!view.fit_setup) return;
    const own = [...update.asked.keys()].filter((subject) =>
      /^(UseCurve|UseTracer|Describe\.(inflow|solute|sampled))/.test(subject),
    );
    if (own.length)
      $("#experiment > .problem").textContent = own.map((subject) => update.errors[subject] ?? "").join("");
    showPlaces();
    showPreparation();
    showAnswers(view.fit_setup);
    showOffers(view.fit_setup);
  });
}
