// The labelled boxes and lists of the lab. Each names the message that it sends.

import { $, element, inputs, origin, typed } from "../base/dom.js";
import { outdated, send, view } from "../connection/connection.js";

/** @import { Update } from "../connection/connection.js" */
/** @typedef {"Prepare" | "Describe" | "DescribeBatch" | "DescribeSite" | "ReadAs" | "NameUnit" | "SetPlace" | "Sign"} Entry */

/** @type {(name: string) => HTMLInputElement} */
export const field = (name) => inputs(`#data > :not(#batch, #site) [name=${name}]`)[0];

/** @type {(name: string, shown: boolean) => void} */
export const showField = (name, shown) => {
  $(`#data [data-field=${name}]`).hidden = !shown;
};

/**
 * Shows the server's value, unless the student is typing or the box holds a refused entry.
 * @param {HTMLInputElement} box
 * @param {string | number | null | undefined} value
 */
export function fill(box, value) {
  if (box.dataset.typing || box.ariaInvalid === "true" || outdated(`${box.dataset.message}.${box.name}`)) return;
  box.value = typeof value === "number" ? typed(value, typed(value).length > 9 ? 5 : 10) : (value ?? "");
}

/**
 * @param {Element} select
 * @param {[string | number, string][]} options
 * @param {string | number | null} chosen
 */
export function fillOptions(select, options, chosen) {
  select.replaceChildren(...options.map(([value, text]) => new Option(text, String(value), false, value === chosen)));
}

/**
 * One of a reader's options. With no choices, it takes a number.
 * @param {"DescribeBatch" | "DescribeSite"} type
 * @param {{key: string, label: string, choices: [string, string][], chosen: string}} menu
 */
export function menuRow(type, { key, label, choices, chosen }) {
  const names = { name: key, "data-message": type };
  const box = choices.length ? element("select", names) : element("input", { ...names, type: "text", value: chosen });
  if (choices.length) fillOptions(box, chosen ? choices : [["", "choose…"], ...choices], chosen);
  if (!chosen) box.firstElementChild?.setAttribute("disabled", "");
  return element("label", { class: "field" }, element("span", {}, label), box);
}

/**
 * A reader's question, with a button for each answer.
 * @param {HTMLElement} place
 * @param {"DescribeBatch" | "DescribeSite"} type
 * @param {[words: string, key: string, choices: [string, string][]] | null | undefined} question
 * @param {HTMLElement} next What takes the focus once all is answered.
 */
export function showAsked(place, type, question, next) {
  const [words, key, choices] = question ?? ["", "", []];
  const hadFocus = place.matches(":focus-within");
  const buttons = choices.map(([text, meaning]) => {
    const button = element("button", {}, meaning);
    button.addEventListener("click", () => send({ type, key, text }));
    return button;
  });
  place.replaceChildren(...(words ? [element("p", {}, words), ...buttons] : []));
  if (hadFocus) (buttons[0] ?? next).focus();
}

/**
 * @param {HTMLInputElement} box
 * @param {string} why
 */
function markRefused(box, why) {
  const label = box.closest("label");
  const shown = label?.nextElementSibling?.matches(".refusal") ? label.nextElementSibling : null;
  if ((shown?.textContent ?? "") === why) return;
  shown?.remove();
  box.ariaInvalid = String(Boolean(why));
  if (!why) return;
  label?.after(element("p", { class: "problem refusal", role: "alert" }, why));
  box.closest("details")?.setAttribute("open", "");
}

/**
 * A refused entry stays in its box, with the reason beneath it.
 * @param {Update} update
 */
export function showProblems({ asked, errors, changed }) {
  for (const box of inputs("#data [data-message]")) {
    const subject = `${box.dataset.message}.${box.name}`;
    if (box.dataset.message !== "ReadAs") markRefused(box, view.refused_entries[subject]?.[1] ?? "");
    else if (asked.has(subject) || changed.data) markRefused(box, errors[subject] ?? "");
  }
}

export function startFields() {
  const room = $("#data");
  room.addEventListener("input", (event) => origin(event, "input[data-message]")?.setAttribute("data-typing", "1"));
  room.addEventListener("focusout", (event) => origin(event, "[data-typing]")?.removeAttribute("data-typing"));
  room.addEventListener("change", (event) => {
    const box = /** @type {HTMLInputElement | null} */ (origin(event, "[data-message]"));
    if (!box) return;
    box.removeAttribute("data-typing");
    const type = /** @type {Entry} */ (box.dataset.message);
    send({ type, key: box.name, text: box.type === "checkbox" ? String(Number(box.checked)) : box.value });
  });
}
