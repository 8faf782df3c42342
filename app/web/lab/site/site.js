// A site: from the file of its wells, through its description and its fit, to the forecast and the report.

import { $, $$, asSentence, download, element, inputs } from "../../base/dom.js";
import { onAnswer, outdated, send, view } from "../../connection/connection.js";
import { showTab } from "../../shell/tabs.js";
import { fill, showProblems } from "../fields.js";
import { buildForm, chosenKind, onFirstUse } from "../kinds.js";
import { listenToTyping, showData } from "./data.js";
import { PlainBox, showValues } from "./values.js";

/** @import { Update } from "../../connection/connection.js" */
/** @import { NumberSpec, SiteData, SiteForm } from "../../connection/protocol.js" */

const RECEPTOR = { x: "Receptor’s distance", y: "Receptor’s offset", z: "Receptor’s depth", limit: "Limit there" };
/** @type {PlainBox[]} */
let receptor = [];

/** @type {(name: string) => HTMLInputElement} */
const field = (name) => inputs(`#site .with-results [name=${name}]`)[0];

/** Whether the plots are those of a site that has been fitted. */
const isFitted = () => Boolean(view.site?.verdict && view.site_form?.fields.release);

/** @param {Record<string, NumberSpec>} specs */
function build(specs) {
  receptor = Object.entries(RECEPTOR).map(([key, label]) => new PlainBox({ ...specs[key], label }));
  $("#receptor").append(...receptor.map((box) => box.element));
  listenToTyping();
  $("#example-site").addEventListener("click", () => send({ type: "OpenExampleSite" }));
  $("#site-release").addEventListener("change", () => {
    send({ type: "DescribeSite", key: "release", text: inputs("#site-release :checked")[0].value });
    $("#site-reading").removeAttribute("open");
  });
  $("#site-save").addEventListener("click", () => $("#save-work").click());
  $("#site-report").addEventListener("click", () => {
    $("#site-report").ariaBusy = "true";
    send({ type: "DownloadSiteReport", address: location.origin + location.pathname });
  });
  showData();
}

/**
 * @param {HTMLElement} list
 * @param {string[]} texts
 */
function showCautions(list, texts) {
  list.replaceChildren(...texts.map((text) => element("li", { class: "caution" }, ...asSentence(text))));
}

/**
 * @param {SiteData} site
 * @param {SiteForm} form
 */
function showForm({ on_map, has_dates, units }, { fields, remarks, cautions, clock, is_as_fitted, heading }) {
  const { release, start, ...others } = fields;
  if (!outdated("DescribeSite.release")) {
    for (const radio of inputs("#site-release input")) radio.checked = radio.value === release;
  }
  for (const [name, value] of Object.entries({ ...others, start, title: heading.title, author: heading.author })) {
    fill(field(name), typeof value === "number" ? `${value}` : value);
  }
  $("#site-layout").hidden = !on_map;
  for (const [name, unit] of Object.entries({ east: units[0], north: units[0], bearing: "° from north" })) {
    $(`#site-${name} .unit`).textContent = unit;
  }
  $("#site .with-model").hidden = !release;
  $("#site-start span").textContent = has_dates ? "It began on" : "It began at the file’s time";
  $("#site-start .unit").textContent = has_dates ? "y-m-d" : units[1];
  $("#site-removal span").textContent = has_dates ? "Source removed on" : "Source removed after";
  $("#site-removal .unit").textContent = has_dates ? "y-m-d" : view.dimensions.T;
  $("#site-removal").hidden = !("removal" in fields);
  showCautions($("#site-remarks"), remarks);
  showCautions($("#site-forecast > .warnings"), cautions);
  $("#site-changed").hidden = is_as_fitted;
  $("#site-result").classList.toggle("stale", !is_as_fitted);
  $("#site-clock").textContent = `${clock} Give a range such as 3 to 12 to any value of step 2 that is unsure.`;
  for (const part of $$("#site-forecast, #site-report, #site-heading")) part.hidden = !isFitted();
}

/**
 * @param {SiteForm} form
 * @param {Update} update
 */
function showFitting({ obstacle, is_fitting }, { asked, errors, changed }) {
  const isRunning = is_fitting && !view.site_failure;
  $("#fit-site").textContent = isRunning ? "Fitting…" : "Fit the wells";
  $("#stop-site").hidden = $("#site .row > progress").hidden = !isRunning;
  $("#site .row > progress").setAttribute("value", String(view.site_share));
  if (!(changed.site_form || "site_failure" in changed || asked.has("FitSite"))) return;
  const failure = errors.FitSite ?? view.site_failure;
  $("#site-obstacle").className = failure ? "problem" : "hint";
  $("#site-obstacle").replaceChildren(...asSentence(failure || obstacle));
}

/** @param {Update} update */
function showRefusals({ asked, errors, downloads, changed }) {
  const openers = ["OpenSite.results", "OpenSite.places", "OpenExampleSite", "OpenWork", "DescribeSite.release"];
  if ("site" in changed || "site_refusal" in changed || openers.some((subject) => asked.has(subject))) {
    const own = view.site && !view.site.question ? view.site.problem : "";
    $("#site-problem").textContent = openers.map((one) => errors[one]).find(Boolean) || view.site_refusal || own;
  }
  // Undo takes back the last step, so the button goes with any other.
  const steps = [...asked.keys()].filter((subject) => !/^(SaveWork|ShowTab)/.test(subject));
  if (steps.length) $("#site-back").hidden = steps.at(-1) !== "RemoveSite";
  const handIn = ["DownloadSiteReport", "SaveWork.file", "BackToSite"];
  if (steps.length) $("#site-hand-in").textContent = handIn.map((one) => errors[one]).find(Boolean) ?? "";
  if (errors.DownloadSiteReport || downloads.DownloadSiteReport) $("#site-report").ariaBusy = "false";
}

/** The server works out the whole forecast only while it is in sight. */
function followRoom() {
  const shows = chosenKind() === "site" && isFitted() ? "fitted site" : "data";
  document.documentElement.classList.toggle("site-fitted", shows !== "data");
  if (($("#data").dataset.shows ?? "data") === shows) return;
  $("#data").dataset.shows = shows;
  if (!$("#data").hidden) showTab("data");
}

/** @param {Record<string, NumberSpec>} specs */
export function startSite(specs) {
  onFirstUse("site", () => build(specs));
  addEventListener("tab-shown", followRoom);
  let wasFitting = false;
  onAnswer((update) => {
    const { changed, downloads } = update;
    if (changed.site) buildForm("site");
    if (!$("#site-name")) return;
    const { site, site_form: form } = view;
    if ("site" in changed) showData();
    showProblems(update);
    showRefusals(update);
    followRoom();
    if (downloads.DownloadSiteReport) {
      download("solute-lab-site-report.html", new Blob([downloads.DownloadSiteReport], { type: "text/html" }));
    }
    if (!(site && form) || site.is_reading) return;
    if (changed.site || changed.site_form || changed.refused_entries) showForm(site, form);
    showValues(form.groups, update);
    showFitting(form, update);
    for (const box of receptor) {
      box.element.hidden = !(box.spec.key in view.values);
      if (box.spec.key === "limit") box.box.placeholder = "none";
      if (!box.element.hidden) box.update(update);
    }
    // Once the rest of this answer has taken its room.
    if (wasFitting && !form.is_fitting && !view.site_failure)
      requestAnimationFrame(() => $("#fit-site").scrollIntoView({ block: "start" }));
    wasFitting = form.is_fitting;
  });
}
