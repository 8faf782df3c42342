// Which parts have room: the side pane folds away, and one plot can have the place of both.

import { $, $$, scrollPageTo } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";

const root = document.documentElement;
const PHONE = matchMedia("(max-width: 760px)");
// Too narrow for three columns, and too low to have the pane beneath the plots.
const TIGHT = matchMedia("(min-width: 761px) and (max-width: 1180px) and (orientation: landscape)");

/** @param {boolean} open */
export function showPane(open) {
  root.classList.toggle("folded", !open);
  $("#question-button").ariaPressed = String(open);
  dispatchEvent(new Event("pane-shown"));
}

/** On a phone the chosen plot stays in view. Elsewhere it is the only one. */
function choosePlot(plot = "") {
  const main = root.dataset.sideways ? "plan" : "profile";
  root.dataset.plot = PHONE.matches ? plot || main : plot;
  for (const button of $$(".choose-plot")) {
    const chosen = button.dataset.plot === root.dataset.plot;
    button.ariaPressed = String(chosen);
    button.ariaLabel = `${PHONE.matches ? "Keep in view" : "Enlarge"}: ${button.closest("section")?.ariaLabel}`;
    button.title = chosen ? "Show all plots" : "Enlarge this plot";
  }
}

/** Where there is room for one plot only, it is to be this one. By default it is the one with the soil. */
export function keepInView(plot = "") {
  const own = plot && (plot !== "plan" || root.dataset.sideways) ? plot : root.dataset.sideways ? "plan" : "profile";
  // A student who has enlarged the soil keeps it.
  if (PHONE.matches || (root.dataset.plot && !(root.dataset.plot === "profile" && !root.dataset.sideways)))
    choosePlot(own);
}

export function startLayout() {
  const wantsPane = () => !TIGHT.matches || /[?&]page=/.test(location.search);
  let presenting = false;
  showPane(wantsPane());
  choosePlot();
  PHONE.addEventListener("change", () => choosePlot());

  for (const [button, open, next] of /** @type {const} */ ([
    ["#fold", false, "#unfold"],
    ["#unfold", true, "#fold"],
  ])) {
    $(button).addEventListener("click", () => {
      showPane(open);
      $(next).focus({ preventScroll: true });
    });
  }
  $("#question-button").addEventListener("click", () => showPane(root.classList.contains("folded")));
  $("#to-tutorial").addEventListener("click", () => scrollPageTo($("aside")));
  for (const button of $$(".choose-plot")) {
    const { plot } = button.dataset;
    button.addEventListener("click", () => choosePlot(plot === root.dataset.plot && !PHONE.matches ? "" : plot));
  }

  onAnswer(({ changed }) => {
    if (presenting !== view.on.includes("present")) {
      presenting = !presenting;
      root.classList.toggle("present", presenting);
      $("#controls").scrollTop = 0;
      showPane(presenting ? view.page.has_question : wantsPane());
    }
    const directions = changed.directions?.join("");
    if (directions !== undefined) {
      const hasTurned = Boolean(directions) !== Boolean(root.dataset.sideways);
      if (directions) root.dataset.sideways = directions;
      else delete root.dataset.sideways;
      $("#profile h2 b").textContent = directions ? "Along the flow" : "Along the column";
      if (hasTurned) choosePlot();
    }
    if (changed.page?.plot) keepInView(changed.page.plot);
    if (changed.page) $("#question-button").textContent = view.page.has_question ? "Question" : "Tutorial";
  });
}
