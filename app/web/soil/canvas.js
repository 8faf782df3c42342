// A canvas that is sharp on any screen, and is painted at most once a frame and only when asked.

import { connected } from "../connection/connection.js";
import { onCursor } from "../plots/cursor.js";
import { model } from "../plots/figures.js";
import { onWalk } from "./store.js";

const COLOURS = /** @type {const} */ ([
  "accent",
  "ink",
  "muted",
  "paper",
  "water",
  "current",
  "grain",
  "rim",
  "sorbed",
]);
/** @typedef {Record<(typeof COLOURS)[number], string> & {width: number, height: number, rem: number, isDark: boolean}} Look */

const DARK = matchMedia("(prefers-color-scheme: dark)");

/** @type {WeakMap<Element, Look>} */
let looks = new WeakMap();
DARK.addEventListener("change", () => {
  looks = new WeakMap();
});

/**
 * Kept between frames, since to read any of it makes the browser lay the page out.
 * @param {Element} part
 * @returns {Look}
 */
export function lookOf(part) {
  if (!looks.has(part)) {
    const style = getComputedStyle(part);
    const colours = /** @type {any} */ (
      Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]))
    );
    const sizes = { width: part.clientWidth, height: part.clientHeight, rem: Number.parseFloat(style.fontSize) };
    looks.set(part, { ...colours, ...sizes, isDark: DARK.matches });
  }
  return /** @type {Look} */ (looks.get(part));
}

/**
 * Paints it anew whenever the scene, the walk or the plots' frames change. Returns what asks for that.
 * @param {HTMLElement} element
 * @param {(pen: CanvasRenderingContext2D, look: Look) => void} paint
 * @param {() => boolean} isNeeded Otherwise it stays blank, which costs nothing.
 */
export function keepPainted(element, paint, isNeeded = () => true) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  let [isWanted, isBlank] = [false, true];

  function repaint() {
    if (isWanted || (isBlank && !isNeeded())) return;
    isWanted = true;
    requestAnimationFrame(() => {
      const pen = canvas.getContext("2d");
      isWanted = false;
      const look = lookOf(canvas);
      const [width, height] = [look.width, look.height].map((size) => Math.round(size * devicePixelRatio));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      if (!pen || !look.width || !look.height) return;
      pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      pen.clearRect(0, 0, look.width, look.height);
      isBlank = !isNeeded();
      if (!isBlank) paint(pen, look);
    });
  }
  function remeasure() {
    looks.delete(canvas);
    repaint();
  }
  onCursor(repaint);
  onWalk(repaint);
  new ResizeObserver(remeasure).observe(canvas);
  addEventListener("resize", remeasure);
  addEventListener("plan-drawn", repaint);
  DARK.addEventListener("change", remeasure);
  document.fonts.ready.then(remeasure);
  connected.then(() => {
    const figure = model("profile_plot");
    const { inner_width, inner_height } = figure.properties;
    for (const part of [inner_width, inner_height, figure.x_range, figure.y_range, model("profile")]) {
      part.change.connect(repaint);
    }
    repaint();
  });
  return repaint;
}
