// What the student has chosen and typed on each page. It lasts as long as the browser's tab.

import { $, inputs } from "../base/dom.js";
import { view } from "../connection/connection.js";

/** @typedef {{choice: string, isSettled: boolean, answers: string[]}} Entries */

const STORE = "solute-lab-entries";
const article = $("#reading");
const key = () => `${view.page.name} ${view.page.variant}`;

/** @returns {Record<string, Entries>} */
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORE) ?? "{}").pages ?? {};
  } catch {
    return {};
  }
}

/** @type {(option: HTMLInputElement | undefined) => string} */
const wordsOf = (option) => option?.parentElement?.textContent ?? "";

export function keepEntries() {
  const choice = wordsOf(inputs("[name=prediction]:checked", article)[0]);
  const answers = inputs(".question input", article).map((box) => box.value);
  const entries = { choice, isSettled: Boolean($("#verdict")?.textContent), answers };
  try {
    sessionStorage.setItem(STORE, JSON.stringify({ version: 1, pages: { ...stored(), [key()]: entries } }));
  } catch {
    // Storage is switched off.
  }
}

/** Says whether the page's prediction had been settled. A lesson at its start asks anew. */
export function restoreEntries() {
  const { choice, isSettled = false, answers = [] } = stored()[key()] ?? {};
  for (const [i, box] of inputs(".question input", article).entries()) box.value = answers[i] ?? "";
  if (isSettled && view.values.t === 0) return false;
  for (const option of inputs("[name=prediction]", article)) option.checked = wordsOf(option) === choice;
  return isSettled && Boolean($("#try"));
}
