// What is written on the soil: how far the water and the solute have come, the flow's direction, and the well.

import { typed } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { cursor } from "../plots/cursor.js";
import { isDownwards, turnPen } from "../plots/depth.js";

/** @import { Look } from "./canvas.js" */
/** @import { Moment } from "./moment.js" */
/** @typedef {{left: number, right: number, top: number, height: number, scale: any}} Box The soil's, in pixels. */

/** @type {(pen: CanvasRenderingContext2D, look: Look, weight?: number) => void} */
export const setType = (pen, { rem }, weight = 400) => {
  Object.assign(pen, { font: `${weight} ${0.87 * rem}px "Source Sans Pro", sans-serif`, textBaseline: "middle" });
};

/**
 * Words that stand upright about a point, whichever way the soil runs.
 * @type {(pen: CanvasRenderingContext2D, look: Look, text: string, middle: number[], colour: string, ground: string) => void}
 */
export function drawTag(pen, look, text, [along, across], colour, ground) {
  const [width, height] = [pen.measureText(text).width + 8, 1.05 * look.rem];
  pen.save();
  pen.translate(along, across);
  turnPen(pen);
  pen.beginPath();
  pen.roundRect(-width / 2, -height / 2, width, height, 2);
  Object.assign(pen, { fillStyle: ground }).fill();
  Object.assign(pen, { fillStyle: colour, textAlign: "center" }).fillText(
    text,
    0,
    0,
    isDownwards() ? look.height : width,
  );
  pen.restore();
}

/**
 * Arrows from x = 0 above the soil. Their lengths differ by the factor R, which is the lag at a glance.
 * @type {(pen: CanvasRenderingContext2D, look: Look, box: Box, now: Moment) => void}
 */
export function drawDistances(pen, look, { left, right, top, scale }, { walk, t }) {
  const { velocity, moving, has_immobile_phase } = walk.tracks;
  if (!(velocity * t > 0) || view.axes.x_axis[0] > 0 || isDownwards()) return;
  // With several speeds there is no one distance for the solute.
  const share = moving.length > 1 ? 0 : moving[0];
  const water = has_immobile_phase ? "flowing water" : share === 1 ? "water and solute" : "water";
  const arrows = [{ name: water, distance: velocity * t, colour: share === 1 ? look.accent : look.muted }];
  if (share && share < 1) arrows.push({ name: "solute", distance: velocity * t * share, colour: look.accent });
  const [origin, y, head] = [Math.max(left, scale.compute(0)), top - 0.42 * look.rem, 0.26 * look.rem];
  setType(pen, look, 600);
  const ends = arrows.map(({ distance }) => Math.min(scale.compute(distance), right));
  const texts = arrows.map(({ name, distance }) => `${name}: ${typed(distance, 3)} ${view.units.length_unit}`.trim());
  for (const [i, { colour }] of arrows.entries()) {
    Object.assign(pen, { fillStyle: colour });
    pen.fillRect(origin, y - 0.5 - i / 2, Math.max(0, ends[i] - origin - head), 1 + i);
    pen.beginPath();
    pen.moveTo(ends[i], y);
    for (const side of [-head, head]) pen.lineTo(Math.max(origin, ends[i] - 2 * head), y + side);
    pen.fill();
  }
  // Each name stands before its arrow's tip if there is room, and otherwise behind it.
  let free = origin;
  for (const [i, { colour }] of [...arrows.entries()].reverse()) {
    const width = pen.measureText(texts[i]).width + 8;
    const before = ends[i] - 3 * head - width;
    const start = before > free + 6 ? before : Math.max(free, ends[i] + 1);
    if (start + width > look.width) continue;
    Object.assign(pen, { fillStyle: look.paper }).fillRect(start, 0, width, top - 1);
    Object.assign(pen, { fillStyle: colour, textAlign: "left" }).fillText(texts[i], start + 4, y - 1);
    free = Math.max(start + width, ends[i]);
  }
}

/** @type {(pen: CanvasRenderingContext2D, look: Look, box: Box, edges: {left: number, right: number}) => void} */
export function drawFlow(pen, look, { top, height }, { left, right }) {
  setType(pen, look);
  const text = (isDownwards() ? ["flow ↑", "no flow", "flow ↓"] : ["← flow", "no flow", "flow →"])[view.flow + 1];
  const along = isDownwards() ? right + look.rem : left - 8 - pen.measureText(text).width / 2;
  drawTag(pen, look, text, [along, top + height / 2], look.muted, "transparent");
}

/** @type {(pen: CanvasRenderingContext2D, look: Look, box: Box) => void} */
export function drawWell(pen, look, { left, right, top, height, scale }) {
  const x = scale.compute(cursor().x);
  if (x < left - 1 || x > right + 1) return;
  const half = 0.17 * look.rem;
  Object.assign(pen, { fillStyle: look.paper, strokeStyle: look.ink, lineWidth: 1.2, globalAlpha: 0.55 });
  pen.fillRect(x - half, top, 2 * half, height);
  pen.globalAlpha = 1;
  pen.strokeRect(x - half, top, 2 * half, height);
  const name = /^(m|km|ft)$/.test(view.units.length_unit) && !isDownwards() ? "well" : "probe";
  setType(pen, look, 600);
  const size = [pen.measureText(name).width + 8, 1.05 * look.rem];
  const [long, wide] = isDownwards() ? size.reverse() : size;
  const side = x + half + long < look.width ? 1 : -1;
  drawTag(pen, look, name, [x + side * (half + long / 2), top + height - wide / 2], look.paper, look.ink);
}
