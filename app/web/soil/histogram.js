// The particles counted in stretches of x, as bars over c(x).

import { $ } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { cursor } from "../plots/cursor.js";
import { profileFrame, turnPen } from "../plots/depth.js";
import { keepPainted } from "./canvas.js";
import { moment } from "./moment.js";
import { clamp } from "./walk.js";

/** @import { Look } from "./canvas.js" */
/** @import { Moment } from "./moment.js" */

// Beside the flow, the bars count those within this many standard deviations of the well's line.
const BESIDE = 0.3;

/**
 * The concentration of the live species between each two of `count + 1` even edges.
 * @type {(now: Moment, start: number, end: number, count: number) => number[]}
 */
export function concentrations({ walk, t }, start, end, count) {
  const species = Number(view.values.species);
  let particles = walk.at(t).filter((particle) => particle.species === species);
  let size = (end - start) / count;
  const bands = view.directions.map((direction, i) => {
    const spread = Math.sqrt(particles.reduce((sum, { place }) => sum + place[i + 1] ** 2, 0) / particles.length);
    const well = cursor().well[direction];
    return [Math.max(well - BESIDE * spread, view.domains[direction][0]), well + BESIDE * spread];
  });
  for (const [i, [low, high]] of bands.entries()) {
    particles = particles.filter(({ place }) => place[i + 1] >= low && place[i + 1] <= high);
    size *= high - low;
  }
  const found = Array(count).fill(0);
  for (const { place } of particles) {
    const bar = Math.floor((count * (place[0] - start)) / (end - start));
    if (bar in found) found[bar] += walk.tracks.levels[species] / size;
  }
  return found;
}

/** @type {(pen: CanvasRenderingContext2D, look: Look) => void} */
function paint(pen, look) {
  const [frame, now] = [profileFrame(), moment()];
  if (!frame || !now?.isCurrent) return;
  const { along, level, box } = frame;
  const first = Math.max(view.axes.x_axis[0], view.domains.profile[0]);
  const last = Math.min(view.axes.x_axis[1], cursor().outlet ?? Infinity);
  const count = Math.round(4.5 * view.values.histogram ** 0.3);
  // A spill starts in the middle of a bar, and not at its edge.
  const width = (last - first) / count;
  const start = first < 0 ? width * (Math.round(first / width + 0.5) - 0.5) : first;
  const end = start + last - first;
  /** @type {(bar: number) => number} */
  const edge = (bar) => along.compute(start + (bar * (end - start)) / count);
  /** @type {(c: number) => number} */
  const height = (c) => clamp(level.compute(Math.max(c, view.axes.cx_axis[0])), box.top, box.bottom);
  pen.save();
  turnPen(pen);
  pen.beginPath();
  pen.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
  pen.clip();
  pen.beginPath();
  for (const [bar, c] of concentrations(now, start, end, count).entries()) {
    const top = height(c * cursor().c_factor);
    if (c > 0) pen.rect(edge(bar), top, edge(bar + 1) - edge(bar), height(0) - top);
  }
  Object.assign(pen, { fillStyle: look.muted, strokeStyle: look.muted, lineWidth: 1, globalAlpha: 0.16 }).fill();
  Object.assign(pen, { globalAlpha: 0.6 }).stroke();
  pen.restore();
}

export function startHistogram() {
  keepPainted($("#histogram"), paint, () => Boolean(view.values.histogram) && view.values.kind === "resident");
}
