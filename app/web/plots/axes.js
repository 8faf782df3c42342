// @ts-nocheck
// The axes: set by the server's fit, by hand in the sheet, or by panning and zooming.

import { $, $$, typed } from "../base/dom.js";
import { connected, onAnswer, outdated, send, view } from "../connection/connection.js";
import { isDownwards } from "./depth.js";

const figures = new Map();
let applying = false;

/** For each of a figure's two ranges: its axis, and whether that runs from its end to its start. */
function roles(plot) {
  const { x_range, y_range } = figures.get(plot);
  const [along, level] = plot === "profile" ? ["x_axis", "cx_axis"] : ["t_axis", "ct_axis"];
  const isTurned = plot === "profile" && isDownwards();
  const [first, second] = isTurned ? [y_range, x_range] : [x_range, y_range];
  return [
    { name: along, range: first, isReversed: isTurned },
    { name: level, range: second, isReversed: false },
  ];
}

function apply() {
  applying = true;
  for (const plot of figures.keys()) {
    for (const [i, { name, range, isReversed }] of roles(plot).entries()) {
      const bounds = i === 0 && view.domains[plot][0] === 0 ? [Math.min(0, view.axes[name][0]), null] : null;
      if (String(range.bounds) !== String(bounds)) range.bounds = bounds;
      const [start, end] = isReversed ? [...view.axes[name]].reverse() : view.axes[name];
      if (!outdated(name)) range.setv({ start, end });
    }
  }
  applying = false;
}

function follow(plot, range) {
  range.change.connect(() => {
    const { name, isReversed } = roles(plot).find((role) => role.range === range);
    const ends = isReversed ? [range.end, range.start] : [range.start, range.end];
    if (!applying && ends[0] < ends[1]) send({ type: "SetAxis", key: name, ends: ends.map(String) });
  });
}

export function startAxes() {
  const rows = $$("#axes .axis");
  for (const row of rows) {
    const boxes = $$("input", row);
    row.addEventListener("change", () => send({ type: "SetAxis", key: row.dataset.axis, ends: boxes.map((box) => box.value) }));
  }

  onAnswer(({ changed, asked, errors }) => {
    if (changed.axes || changed.domains || changed.on || Object.keys(errors).length) apply();
    for (const row of rows) {
      const name = row.dataset.axis;
      if (!changed.axes && !asked.has(name)) continue;
      row.hidden = !view.axes[name];
      if (row.hidden) continue;
      $(".problem", row).textContent = errors[name] ?? "";
      $$("input", row).forEach((box, end) => {
        const editing = box === document.activeElement;
        if (!errors[name] && !editing) box.value = typed(view.axes[name][end], 7);
      });
    }
  });

  connected.then((doc) => {
    for (const plot of ["profile", "breakthrough"]) {
      const figure = doc.get_model_by_name(`${plot}_plot`);
      figures.set(plot, figure);
      for (const range of [figure.x_range, figure.y_range]) follow(plot, range);
    }
    apply();
  });
}
