// The column itself, above c(x) and on the same x axis: grains, flowing water, and particles of solute.

import { $, PREFERS_STILLNESS } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { cursor } from "../plots/cursor.js";
import { alongAndAcross, isDownwards, profileFrame, turnPen } from "../plots/depth.js";
import { onLayer } from "../plots/layers.js";
import { keepPainted } from "./canvas.js";
import { Sand } from "./grains.js";
import { follow } from "./key.js";
import { ParticleLayer } from "./layer.js";
import { moment } from "./moment.js";
import { shadedRow } from "./shading.js";
import { drawDistances, drawFlow, drawWell } from "./signs.js";
import { shownTime } from "./store.js";
import { drawLayers, inView, startStrata } from "./strata.js";
import { chance } from "./walk.js";

/** @import { Look } from "./canvas.js" */
/** @import { Spot } from "./marks.js" */
/** @import { Box } from "./signs.js" */
/** @import { Particle } from "./walk.js" */

// A click finds a particle within this many pixels.
const NEAR = 16;

/** @type {Sand | undefined} */
let sand;
const particles = new ParticleLayer();
/** @type {WeakMap<Look, Look>} */
const turnedLooks = new WeakMap();

/**
 * With its width along x. It is the same object each time, since the sand is kept for it.
 * @param {Look} look
 */
function alongX(look) {
  if (!isDownwards()) return look;
  if (!turnedLooks.has(look)) turnedLooks.set(look, { ...look, width: look.height, height: look.width });
  return /** @type {Look} */ (turnedLooks.get(look));
}

/**
 * Small arrowheads that drift with the water.
 * @type {(pen: CanvasRenderingContext2D, sand: Sand, stretch: {start: number, end: number}, travelled: number) => void}
 */
function drawCurrent(pen, { pitch, pores, inWater, look }, { start, end }, travelled) {
  const [spacing, size] = [2.3 * pitch, 0.13 * pitch];
  pen.beginPath();
  for (let pore = 0; pore < pores; pore++) {
    const shift = (travelled + spacing * 0.41 * pore) % spacing;
    for (let x = start + (shift < 0 ? shift + spacing : shift); x < end; x += spacing) {
      const behind = x - view.flow * 1.1 * size;
      const [y, before] = [inWater(pore, x, 0.5), inWater(pore, behind, 0.5)];
      pen.moveTo(behind, before - size);
      pen.lineTo(x, y);
      pen.lineTo(behind, before + size);
    }
  }
  Object.assign(pen, { strokeStyle: look.current, lineWidth: Math.max(1.2, pitch / 18), lineCap: "round" }).stroke();
}

/**
 * The walk has only x. The way across the column is drawn so that a particle keeps to a pore.
 * @type {(particle: Particle, sand: Sand, scale: any, top: number) => Spot}
 */
function spotOf(particle, { pores, pitch, inWater, onGrain }, scale, top) {
  const { label, settled, place } = particle;
  const [x, pore] = [scale.compute(place[0]), Math.floor(pores * chance(label, 1))];
  const across = 0.5 + 0.4 * Math.sin(2 * Math.PI * chance(label, 2) + x / (pitch * (0.5 + chance(label, 3))));
  const y = inWater(pore, x, across);
  if (!settled) return { x, y: top + y, particle };
  const [restX, restY] = onGrain(pore, x, across > 0.5, chance(label, 4) ** 1.5);
  return { x: x + settled * (restX - x), y: top + y + settled * (restY - y), particle };
}

/** @type {(pen: CanvasRenderingContext2D, look: Look) => void} */
function paint(pen, asItLies) {
  const [frame, look] = [profileFrame(), alongX(asItLies)];
  if (!frame) return;
  const { along: scale, box: bbox } = frame;
  turnPen(pen);
  const [inlet, outlet] = [view.domains.profile[0], cursor().outlet ?? 1e50].map((x) => scale.compute(x));
  const [left, right] = [Math.round(Math.max(bbox.left, inlet)), Math.ceil(Math.min(bbox.right, outlet))];
  const top = isDownwards() ? 4 : Math.round(look.rem);
  const box = { left, right, top, height: look.height - top - 1, scale };
  drawFlow(pen, look, box, bbox);
  if (!(right > left) || box.height < 10) return;
  if (sand?.look !== look) sand = new Sand(look, box.height);
  const [soil, now] = [sand, moment()];

  pen.save();
  pen.translate(0, top);
  pen.beginPath();
  pen.rect(left, 0, right - left, box.height);
  pen.clip();
  Object.assign(pen, { fillStyle: look.water }).fill();
  if (!now?.isCurrent)
    pen.drawImage(shadedRow(scale, left, right - left, look.accent), left, 0, right - left, box.height);
  const velocity = now?.isCurrent ? now.walk.tracks.velocity : view.values.velocity;
  const time = PREFERS_STILLNESS.matches ? 0 : (shownTime() ?? 0);
  const stretches = view.layers.length
    ? inView(box)
    : [{ start: left - soil.pitch, end: right + soil.pitch, velocity }];
  for (const stretch of view.flow ? stretches : []) {
    drawCurrent(pen, soil, stretch, scale.compute(stretch.velocity * time) - scale.compute(0) || 0);
  }
  pen.drawImage(soil.picture, 0, 0, look.width, box.height);
  pen.translate(0, -top);
  if (now) {
    /** @type {(particle: Particle) => Spot} */
    const locate = (particle) => spotOf(particle, soil, scale, top);
    const ends = [scale.invert(0), scale.invert(1)];
    particles.draw(pen, look, now, { radius: 0.42 * soil.pitch ** 0.6, locate, frame: ends });
  }
  pen.restore();

  pen.fillStyle = look.muted;
  for (const y of [top - 1, top + box.height]) pen.fillRect(left, y, right - left, 1);
  pen.fillStyle = look.ink;
  for (const end of [inlet, outlet].filter((x) => x > bbox.left - 2 && x < bbox.right + 2)) {
    pen.fillRect(end - 1.5, top - 1, 3, box.height + 2);
  }
  drawLayers(pen, look, box);
  drawWell(pen, look, box);
  if (now?.isCurrent) drawDistances(pen, look, box, now);
}

export function startColumn() {
  const canvas = $("#soil");
  const repaint = keepPainted(canvas, paint);
  addEventListener("particle-followed", repaint);
  onLayer(repaint);
  startStrata(canvas);
  canvas.addEventListener("click", (event) => {
    const [along, across] = alongAndAcross(event);
    if (moment()) follow(particles.near(along, across, NEAR));
  });
}
