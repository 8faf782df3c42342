// How a particle looks. Its shape says what its colour says.

import { view } from "../connection/connection.js";

/** @import { Look } from "./canvas.js" */
/** @import { Particle, Walk } from "./walk.js" */
/** @typedef {{corners: number, turn: number, colour: string, isHollow: boolean}} Mark */
/** @typedef {{x: number, y: number, particle: Particle}} Spot */

// By species, the number of corners and the first one's direction in turns. The first is a disc.
const SHAPES = [
  [0, 0],
  [3, -0.25],
  [4, 0],
  [3, 0.25],
  [5, -0.25],
];
const SQUARE = { corners: 4, turn: 0.125 };

/**
 * That of the species' curve, which a dark page shows much lighter.
 * @type {(species: number, look: Look) => string}
 */
export function colourOf(species, look) {
  const colour = view.legend.find((entry) => entry.species === species)?.colour;
  if (!colour || !look.isDark) return colour ?? look.accent;
  const channels = [1, 3, 5].map((at) => Math.round(130 + 0.49 * Number.parseInt(colour.slice(at, at + 2), 16)));
  return `rgb(${channels.join(" ")})`;
}

/**
 * A plan view's contours are blue already, and some of them dark.
 * @type {(look: Look) => Look}
 */
export const overContours = (look) => ({ ...look, accent: look.paper, paper: look.ink });

/** @type {(walk: Walk, species: number, sits: boolean, look: Look) => Mark} */
export function markOf({ tracks }, species, sits, look) {
  const [[corners, turn], colour] = [SHAPES[species], colourOf(species, look)];
  if (tracks.has_immobile_phase && species) return { corners: 4, turn: 0, colour, isHollow: false };
  const isChain = tracks.moving.length > 1 && !tracks.has_immobile_phase;
  if (sits && !isChain) return { ...SQUARE, colour: look.sorbed, isHollow: false };
  return { corners, turn, colour, isHollow: sits };
}

/** @type {Map<string, HTMLCanvasElement>} */
const stamps = new Map();

/**
 * To copy a small picture takes a fraction of the time that filling and outlining its shape does.
 * @type {(mark: Mark, radius: number, edge: string) => HTMLCanvasElement}
 */
function stampOf(mark, radius, edge) {
  const key = JSON.stringify([mark, radius, edge]);
  const known = stamps.get(key);
  if (known) return known;
  if (stamps.size > 100) stamps.clear();
  const { corners, turn, colour, isHollow } = mark;
  const half = Math.ceil(1.9 * radius);
  const stamp = Object.assign(document.createElement("canvas"), { width: 2 * half, height: 2 * half });
  const pen = /** @type {CanvasRenderingContext2D} */ (stamp.getContext("2d"));
  const size = radius * ({ 3: 1.5, 4: 1.25, 5: 1.2 }[corners] ?? 1);
  if (!corners) pen.arc(half, half, size, 0, 2 * Math.PI);
  for (let i = 0; i < corners; i++) {
    const angle = 2 * Math.PI * (turn + i / corners);
    pen.lineTo(half + size * Math.cos(angle), half + size * Math.sin(angle));
  }
  pen.closePath();
  Object.assign(pen, { fillStyle: isHollow ? edge : colour, strokeStyle: isHollow ? colour : edge }).fill();
  Object.assign(pen, { lineWidth: radius * (isHollow ? 0.5 : 0.22) }).stroke();
  stamps.set(key, stamp);
  return stamp;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Mark} mark
 * @param {{x: number, y: number}[]} spots
 * @param {number} radius
 * @param {Look} look
 */
export function drawMarks(pen, mark, spots, radius, look) {
  const { a: ratio } = pen.getTransform();
  const stamp = stampOf(mark, radius * ratio, look.paper);
  const size = stamp.width / ratio;
  // On whole pixels of the screen, a stamp stays sharp.
  /** @type {(at: number) => number} */
  const corner = (at) => Math.round(at * ratio) / ratio - size / 2;
  for (const { x, y } of spots) pen.drawImage(stamp, corner(x), corner(y), size, size);
}

/**
 * Those that sit lie beneath those that move. One that has just decayed leaves a cross.
 * @param {CanvasRenderingContext2D} pen
 * @param {Walk} walk
 * @param {Spot[]} spots
 * @param {number} radius
 * @param {Look} look
 * @param {number | undefined} followed The label of the one that has a ring.
 */
export function drawParticles(pen, walk, spots, radius, look, followed) {
  for (const sits of [true, false]) {
    for (const species of walk.tracks.moving.keys()) {
      const own = spots.filter(({ particle: one }) => one.sits === sits && one.species === species && !one.fading);
      drawMarks(pen, markOf(walk, species, sits, look), own, radius, look);
    }
  }
  for (const { x, y, particle } of spots.filter((spot) => spot.particle.fading)) {
    pen.globalAlpha = 1 - particle.fading;
    drawCross(pen, x, y, radius * (1.1 + particle.fading), look);
  }
  pen.globalAlpha = 1;
  const spot = spots.find(({ particle }) => particle.label === followed);
  if (!spot) return;
  const large = 1.5 * Math.max(radius, 2.4);
  pen.beginPath();
  pen.arc(spot.x, spot.y, 2.3 * large, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: look.paper, strokeStyle: look.ink, lineWidth: large / 2 }).fill();
  pen.stroke();
  if (spot.particle.fading) drawCross(pen, spot.x, spot.y, large, look);
  else drawMarks(pen, markOf(walk, spot.particle.species, spot.particle.sits, look), [spot], large, look);
}

/** @type {(pen: CanvasRenderingContext2D, x: number, y: number, size: number, look: Look) => void} */
export function drawCross(pen, x, y, size, look) {
  pen.beginPath();
  for (const side of [-size, size]) {
    pen.moveTo(x - size, y - side);
    pen.lineTo(x + size, y + side);
  }
  Object.assign(pen, { strokeStyle: look.ink, lineWidth: Math.max(1, size / 2.5) }).stroke();
}
