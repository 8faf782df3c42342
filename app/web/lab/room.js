// While data are being fitted, their tab has half of the page, and holds the sliders too.

import { $ } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";
import { model } from "../plots/figures.js";

const root = document.documentElement;

/**
 * Whether the part had to be moved.
 * @param {HTMLElement} part
 * @param {HTMLElement} home
 */
function move(part, home) {
  if (part.parentElement === home) return false;
  home.append(part);
  return true;
}

function arrange() {
  const open = !$("#data").hidden && !root.matches(".present, .folded");
  const along = view.data?.count && !root.matches(".batch, .site") ? view.measured : "";
  // Looking through the figures at every move of a slider would slow it down.
  if (!open && !root.matches(".lab")) return;
  root.classList.toggle("lab", open);
  if (root.dataset.measured !== along) root.dataset.measured = along;
  // Until the experiment is described, the model on show has nothing to do with the points.
  const pointsOnly =
    open && !root.matches(".site") && Boolean(view.fit_setup?.obstacle) && !view.fit_setup?.can_confirm;
  root.classList.toggle("points-only", pointsOnly);
  for (const plot of ["profile", "breakthrough"]) {
    const figure = model(`${plot}_plot`);
    for (const renderer of figure?.renderers ?? []) {
      const { name } = renderer.data_source;
      // Among measured points the cursor would look like one of them.
      const visible = name.endsWith("_marker") ? !(open && along) : !pointsOnly || name.endsWith("_points");
      if (renderer.visible !== visible) renderer.setv({ visible }, { sync: false });
    }
    // The residuals stand directly beneath their points.
    if (along === (plot === "profile" ? "x" : "t") && figure) {
      model("residuals_plot")?.setv({ min_border_right: figure.min_border_right }, { sync: false });
    }
  }
  // Without data there is no step 3 to hold them.
  const isSite = open && root.matches(".site");
  move($("#parameters"), $(isSite ? "#site-sliders" : open && along ? "#by-eye" : "#controls"));
  if (move($("#forecast"), $(isSite ? "#site-forecast" : "#views"))) {
    $("#forecast").hidden = !(isSite || $("#views [value=forecast]:checked"));
  }
}

export function startRoom() {
  onAnswer(arrange);
  for (const event of ["tab-shown", "pane-shown"]) addEventListener(event, arrange);
}
