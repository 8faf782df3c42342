// The one step to all that a beginner does not need at first. A control that is in use shows anyway.

import { $ } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";

const STORE = "solute-lab-all-controls";
const root = document.documentElement;

/** @param {boolean} all */
export function showAllControls(all) {
  root.classList.toggle("plain", !all);
  $("#more").ariaExpanded = String(all);
  $("#more b").textContent = all ? "Fewer controls" : "More controls";
}

export function startMore() {
  // Without storage, the choice lasts as long as the page does.
  /** @type {(use: (storage: Storage) => unknown) => unknown} */
  const stored = (use) => {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  };
  showAllControls(stored((storage) => storage.getItem(STORE)) === "1");
  $("#more").addEventListener("click", () => {
    const all = root.classList.contains("plain");
    showAllControls(all);
    stored((storage) => storage.setItem(STORE, all ? "1" : "0"));
  });
  // Problems, fits and forecasts need them all.
  addEventListener("tab-shown", () => ($("#data").hidden && !$("#forecast").offsetParent) || showAllControls(true));
  onAnswer(({ changed }) => {
    if (changed.page?.is_problem) showAllControls(true);
    // The Péclet number waits too, but a lesson or a further model may speak of what stands there.
    root.classList.toggle("all-numbers", view.page.has_question || $("#more-models").matches(".chosen"));
    const isLimited = view.values.limit || view.refused.some(({ role }) => role === "limit");
    const inUse = {
      "[data-key=kind]": view.values.kind !== "resident",
      "#limit": isLimited || view.page.has_question,
      "#tools .tick": view.on.includes("log"),
      "#present": view.on.includes("present"),
      "#tools [data-send=Pin]": view.legend.some(({ pin }) => pin),
      "#redo": view.can_redo,
    };
    // One that has been in use stays, or it would vanish under the student's hand.
    for (const [part, isUsed] of Object.entries(inUse)) if (isUsed) $(part).classList.add("used");
  });
}
