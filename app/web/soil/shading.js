// The water's shade, which follows c(x) where there are no particles to show it.

import { view } from "../connection/connection.js";
import { interpolate, model } from "../plots/figures.js";
import { clamp } from "./walk.js";

// One row of pixels, whose opacity is the concentration.
const row = document.createElement("canvas");

/** @param {number} c */
function shade(c) {
  const [low, high] = view.axes.cx_axis;
  const share = view.on.includes("log") ? Math.log(c / low) / Math.log(high / low) : c / high;
  return clamp(1.1 * share || 0, 0, 1);
}

/**
 * Each pixel takes the highest value within it, so that a thin pulse is not lost.
 * @param {any} scale
 * @param {number} left
 * @param {number} count
 * @param {string} colour
 */
export function shadedRow(scale, left, count, colour) {
  const { x, c } = model("profile").data;
  const pixels = new ImageData(count, 1);
  const [start, step] = [scale.invert(left), scale.invert(left + 1) - scale.invert(left)];
  for (let pixel = 0, i = 0; pixel < count; pixel++) {
    let highest = interpolate(x, c, start + (pixel + 0.5) * step) ?? 0;
    for (const end = start + (pixel + 1) * step; i < x.length && x[i] < end; i++) highest = Math.max(highest, c[i]);
    pixels.data[4 * pixel + 3] = 255 * shade(highest);
  }
  if (row.width !== count || row.height !== 1) Object.assign(row, { width: count, height: 1 });
  const pen = /** @type {CanvasRenderingContext2D} */ (row.getContext("2d"));
  pen.putImageData(pixels, 0, 0);
  Object.assign(pen, { globalCompositeOperation: "source-in", fillStyle: colour }).fillRect(0, 0, count, 1);
  return row;
}
