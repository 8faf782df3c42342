// @ts-nocheck
// Reaching into the Bokeh figures, and fitting their type and lines to the screen.

import { connected, onAnswer, view } from "../connection/connection.js";
import { $ } from "../base/dom.js";

let doc = null;
connected.then((bokeh) => (doc = bokeh));

export const model = (name) => doc?.get_model_by_name(name);

export function figureView(plot) {
  const figure = model(`${plot}_plot`);
  return figure && Bokeh.index.find_one(figure);
}

/** The value of a drawn curve at `along`, or null beyond its ends. */
export function interpolate(at, c, along) {
  if (!(along >= at[0] && along <= at[at.length - 1])) return null;
  let [low, high] = [0, at.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (at[middle] <= along) low = middle;
    else high = middle;
  }
  const share = (along - at[low]) / (at[high] - at[low] || 1);
  // Tails fall exponentially, and are read off a log axis.
  if (view.on.includes("log") && c[low] > 0 && c[high] > 0) return c[low] * (c[high] / c[low]) ** share;
  return c[low] + share * (c[high] - c[low]);
}

const drawnWidth = new WeakMap();

export function restyle() {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const thick = view.on.includes("present") ? 1.9 : 1;
  for (const plot of ["profile", "breakthrough", "plan"]) {
    const figure = model(`${plot}_plot`);
    if (!figure) continue;
    const type = { major_label_text_font_size: `${rem}px`, axis_label_text_font_size: `${rem + 1}px` };
    for (const axis of [...figure.left, ...figure.below]) axis.setv(type, { sync: false });
    const height = figure.properties.inner_height.is_unset ? Infinity : figure.inner_height;
    const roomy = height > 10.4 * rem;
    const isTurned = plot === "profile" && view.on.includes("downwards");
    const up = plot === "plan" ? (view.contours?.direction ?? "y") : isTurned ? "x" : "c";
    const level = (roomy ? view.labels : view.short_labels)[up];
    figure.left[0].setv({ axis_label: level }, { sync: false });
    // In a low window the label stands at the end of its axis, where it takes no height.
    const along = plot === "breakthrough" ? "t" : isTurned ? "c" : "x";
    const beside = $(`#${plot} .axis-label`);
    beside.textContent = view.short_labels[along];
    const width = beside.offsetWidth;
    const below = width ? "" : (isTurned ? view.short_labels : view.labels)[along];
    figure.below[0].setv({ axis_label: below }, { sync: false });
    figure.setv({ min_border_left: Math.round(4.4 * rem), min_border_right: width ? Math.max(width + 14, 62) : 18 }, { sync: false });
    // The server places the names for letters of about a fiftieth of the plot's width.
    const across = figure.properties.inner_width.is_unset ? Infinity : figure.inner_width;
    const isSmall = across < 17 * rem || height < 6.5 * rem;
    for (const { ticker } of [...figure.below, ...figure.left]) {
      if (ticker.type !== "LogTicker") ticker.setv({ desired_num_ticks: isSmall ? 3 : 6 }, { sync: false });
    }
    const nameSize = { value: `${Math.round(Math.min(rem, Math.max(11, across / 25)))}px` };
    for (const { glyph } of figure.renderers) {
      if (glyph.type === "Text" && plot !== "plan") glyph.setv({ text_font_size: nameSize }, { sync: false });
      if (!drawnWidth.has(glyph)) drawnWidth.set(glyph, glyph.line_width?.value);
      const value = drawnWidth.get(glyph) * thick;
      if (value && value !== glyph.line_width.value) glyph.setv({ line_width: { value } }, { sync: false });
    }
    // A finger on a plot should scroll the page.
    if (matchMedia("(pointer: coarse)").matches) {
      for (const tool of figure.toolbar.tools) {
        if (/Pan|Zoom/.test(tool.type)) tool.setv({ active: false }, { sync: false });
      }
    }
  }
}

export function followSize(plot, listener) {
  for (const size of ["inner_width", "inner_height"]) {
    model(`${plot}_plot`).properties[size].change.connect(() => requestAnimationFrame(listener));
  }
}

export function startFigures() {
  connected.then(() => {
    restyle();
    for (const plot of ["profile", "breakthrough"]) followSize(plot, restyle);
  });
  addEventListener("resize", restyle);
  onAnswer(({ changed }) => {
    if (changed.on || changed.legend || changed.labels || changed.model || changed.outdated === false) restyle();
  });
}
