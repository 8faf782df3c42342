// What the page reports of itself: a curve out of view or still to come, and its own address.

import { $ } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";

const PATIENCE_MS = 350;
/** @type {number | undefined} */
let pendingLink;

function showWarnings() {
  for (const [plot, text] of Object.entries(view.warnings)) {
    const warning = $(`#${plot} .warning`);
    warning.hidden = !text;
    $("span", warning).textContent = text;
    $("button", warning).hidden = !view.lost[plot] || view.measured === (plot === "profile" ? "x" : "t");
  }
}

/** How the page was reached: "navigate", "reload" or "back_forward". */
export function navigationType() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return arrival?.type;
}

export function writeLink() {
  clearTimeout(pendingLink);
  pendingLink = undefined;
  history.replaceState(history.state, "", `${location.pathname}?${view.link}${view.fragment && "#"}${view.fragment}`);
}

/** Brings the address up to date at once, if it is behind. */
export function flushLink() {
  if (pendingLink !== undefined) writeLink();
}

/** @type {number | undefined} */
let pendingFade;

/**
 * Curves of an earlier scene fade, unless the next ones come so soon that it would flicker.
 * @param {boolean} hasNews
 */
function showProgress(hasNews) {
  const text = view.trouble || view.remark;
  Object.assign($("#trouble"), { hidden: !text, textContent: text, className: view.trouble ? "problem" : "hint" });
  /** @type {(on: boolean) => void} */
  const fade = (on) => {
    $("main").classList.toggle("outdated", on);
    $("main").ariaBusy = String(on && view.working);
    $("#calculating").hidden = !(on && view.working);
  };
  if (hasNews || !view.outdated) {
    clearTimeout(pendingFade);
    pendingFade = undefined;
    fade(view.outdated && !view.working);
  }
  if (view.outdated) pendingFade ??= setTimeout(fade, PATIENCE_MS, true);
}

export function startStatus() {
  onAnswer(({ changed, asked, unasked }) => {
    $("#undo").toggleAttribute("disabled", !view.can_undo);
    $("#redo").toggleAttribute("disabled", !view.can_redo);
    showProgress(unasked);
    if ("supply" in changed) Object.assign($("#supply"), { hidden: !view.supply, textContent: view.supply });
    if (changed.warnings || changed.lost || "measured" in changed) showWarnings();
    // Safari refuses more than 100 changes of address in 30 seconds.
    const moved = "link" in changed || "fragment" in changed;
    if (moved && (asked.size || unasked)) pendingLink ??= setTimeout(writeLink, 350);
  });
}
