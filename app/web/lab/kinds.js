// The three kinds of data: a column's curves, a batch test and a site. One of them is on show.

import { $, inputs } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";

/** @typedef {"column" | "batch" | "site"} Kind */

const root = document.documentElement;
/** @type {Partial<Record<Kind, () => void>>} */
const builders = {};

export const chosenKind = () => /** @type {Kind} */ (inputs("#kind-of-test :checked")[0].value);

/**
 * A kind's form joins the page when it is first wanted.
 * @param {Kind} kind
 * @param {() => void} build
 */
export function onFirstUse(kind, build) {
  builders[kind] = build;
}

/** @param {Kind} kind */
export function buildForm(kind) {
  const build = builders[kind];
  delete builders[kind];
  if (!build) return;
  $(`#${kind}`).append(/** @type {HTMLTemplateElement} */ ($(`#${kind}-template`)).content.cloneNode(true));
  build();
}

/** @param {Kind} kind */
export function chooseKind(kind) {
  buildForm(kind);
  inputs(`#kind-of-test [value=${kind}]`)[0].checked = true;
  for (const one of ["batch", "site"]) root.classList.toggle(one, one === kind);
  dispatchEvent(new Event("tab-shown"));
}

export function startKinds() {
  $("#kind-of-test").addEventListener("change", () => chooseKind(chosenKind()));
  onAnswer(({ asked, errors }) => {
    if (!asked.has("OpenWork") || errors.OpenWork) return;
    chooseKind(view.data.count ? "column" : view.site ? "site" : view.batch ? "batch" : "column");
  });
}
