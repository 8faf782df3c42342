// "Make a problem of this scene": the form, its sample, and the download.

import { $, $$, download, element, fillList, inputs, symbol } from "../base/dom.js";
import { onAnswer, outdated, send, view } from "../connection/connection.js";

/** @import { Asking, Draft, Varying } from "../connection/protocol.js" */

const STORE = "solute-lab-draft";
const TYPING_MS = 500;
const form = $("#authoring");
/** @type {(name: string) => HTMLInputElement} */
const field = (name) => inputs(`[name=${name}]`, form)[0];

// The scene whose numbers and questions are listed, and whether they have come yet.
let listedFor = "";
let isListed = false;
let sample = 1;
/**
 * What was chosen for the scene before, to be chosen again as far as this one has it.
 * @type {{vary: Record<string, string[]>, asked: string[], units: Record<string, string>} | undefined}
 */
let earlier;
/** @type {number | undefined} */
let typing;

/** @param {Varying} number */
function varyingRow({ key, label, symbol: sign, value, unit, is_ticked }) {
  const tick = element("input", { type: "checkbox", value: key });
  tick.checked = is_ticked;
  const [low, high] = ["from", "to"].map((end) => element("input", { type: "text", "aria-label": `${label}, ${end}` }));
  return element(
    "div",
    { "data-number": key },
    element("label", { class: "tick" }, tick, element("span", {}, `${label} `, symbol(sign))),
    element("span", { class: "fixed" }, value),
    element("span", { class: "range" }, low, " to ", high),
    element("span", { class: "unit" }, unit),
  );
}

/** @param {Asking} question */
function askingRow({ key, label, why_not, is_ticked }) {
  const tick = element("input", { type: "checkbox", value: key });
  [tick.checked, tick.disabled] = [is_ticked, Boolean(why_not)];
  return element("label", { class: "tick" }, tick, element("span", {}, label, element("small", {}, why_not)));
}

function choices() {
  if (!isListed) return { vary: null, asked: null };
  const ticked = $$("#varying > div:has(:checked)");
  const ranges = ticked.map((row) => [row.dataset.number, inputs("[type=text]", row).map((end) => end.value)]);
  return { vary: Object.fromEntries(ranges), asked: inputs("#asking :checked").map((tick) => tick.value) };
}

function showBusy() {
  form.ariaBusy = "true";
  $("#download-problem").toggleAttribute("disabled", true);
  $("#draft-status").textContent = "Checking its variants…";
}

function ask() {
  clearTimeout(typing);
  typing = undefined;
  const [title, story, tolerance] = ["title", "story", "tolerance"].map((name) => field(name).value);
  const graded = field("graded").checked;
  send({ type: "DraftProblem", wishes: { title, story, tolerance, graded, sample, ...choices() } });
  showBusy();
}

/** @param {NonNullable<typeof earlier>} chosen */
function chooseAgain({ vary, asked, units }) {
  for (const row of $$("#varying > div")) {
    const [key, [tick, ...ends]] = [row.dataset.number ?? "", inputs("input", row)];
    tick.checked = key in vary;
    // An end keeps the unit that it was typed in.
    const unit = units[key] === $(".unit", row).textContent ? "" : ` ${units[key]}`;
    for (const [i, text] of (vary[key] ?? []).entries())
      ends[i].value = /^[^a-z]*\d(e-?\d+)?\s*$/i.test(text) ? text + unit : text;
  }
  for (const tick of inputs("#asking input")) tick.checked = !tick.disabled && asked.includes(tick.value);
  earlier = undefined;
  ask();
}

/** @param {Draft} draft */
function show({ numbers, questions, faults, cautions, sample: html, file }) {
  if (!isListed) {
    $("#varying").replaceChildren(...numbers.map(varyingRow));
    $("#asking").replaceChildren(...questions.map(askingRow));
    isListed = questions.length > 0;
    if (isListed && earlier) return chooseAgain(earlier);
  }
  for (const { key, ends } of numbers) {
    for (const [i, end] of inputs(`[data-number=${key}] [type=text]`).entries()) end.placeholder = ends[i];
  }
  // The server has rendered it, with the story's own HTML as text.
  $("#sample").innerHTML = html;
  fillList($("#draft-faults"), faults);
  fillList($("#draft-cautions"), cautions);
  form.ariaBusy = "false";
  $("#download-problem").toggleAttribute("disabled", !file);
  $("#draft-status").textContent = file ? "It passes the check." : faults.length ? "" : "Give it a title.";
}

/** The words last through a reload, as long as the browser's tab does. */
function keepWords() {
  try {
    const words = { version: 1, title: field("title").value, story: field("story").value };
    sessionStorage.setItem(STORE, JSON.stringify(words));
  } catch {
    // Storage is switched off.
  }
}

function restoreWords() {
  try {
    const words = JSON.parse(sessionStorage.getItem(STORE) ?? "{}");
    for (const name of ["title", "story"]) field(name).value = words[name] ?? "";
  } catch {
    // Storage is switched off.
  }
}

export function startProblem() {
  restoreWords();
  form.addEventListener("toggle", () => {
    if (!form.matches(":popover-open")) return;
    const scene = JSON.stringify([view.model, view.values, view.units, view.table]);
    if (scene !== listedFor) {
      const { vary, asked } = choices();
      const units = $$("#varying > div").map((row) => [row.dataset.number, $(".unit", row).textContent]);
      if (vary && asked) earlier = { vary, asked, units: Object.fromEntries(units) };
      [listedFor, isListed] = [scene, false];
      for (const list of ["#varying", "#asking", "#sample"]) $(list).replaceChildren();
    }
    field("title").focus();
    ask();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    keepWords();
    showBusy();
    clearTimeout(typing);
    typing = setTimeout(ask, TYPING_MS);
  });
  $("#make-problem").addEventListener("click", () => {
    $("#share").hidePopover();
    form.showPopover();
  });
  $("#other-sample").addEventListener("click", () => {
    sample += 1;
    ask();
  });
  $("#download-problem").addEventListener("click", () => {
    if (!view.draft?.file) return;
    download(view.draft.name, new Blob([view.draft.file], { type: "text/markdown" }));
    $("#draft-status").textContent = `Put ${view.draft.name} into your course’s folder, or export it from there.`;
  });
  onAnswer(({ asked, changed }) => {
    const isNews = "draft" in changed || asked.has("DraftProblem");
    if (isNews && view.draft && typing === undefined && !outdated("DraftProblem")) show(view.draft);
  });
}
