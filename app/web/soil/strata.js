// The layers in the live column: their colours and names, a click on one, and a drag of its boundary.

import { view } from "../connection/connection.js";
import { nearest, roundStep } from "../frames/stops.js";
import { approach, leave, move, release } from "../frames/thumb.js";
import { alongAndAcross, isDownwards, profileFrame } from "../plots/depth.js";
import { chooseLayer, chosenLayer, shownLayers } from "../plots/layers.js";
import { drawTag, setType } from "./signs.js";

/** @import { Look } from "./canvas.js" */
/** @import { Box } from "./signs.js" */

// A boundary is caught within this many pixels.
const NEAR = 7;

/**
 * Each layer that is in view, with its number and its ends in pixels.
 * @param {Box} box
 */
export function inView({ scale, left, right }) {
  /** @type {(x: number) => number} */
  const pixel = (x) => Math.min(Math.max(scale.compute(Math.min(x, 1e50)), left - 9), right + 9);
  const all = shownLayers().map((layer, i) => ({
    ...layer,
    number: i + 1,
    start: pixel(layer.top),
    end: pixel(layer.bottom),
  }));
  return all.filter(({ start, end }) => end >= left && start <= right);
}

/** @type {(pen: CanvasRenderingContext2D, look: Look, box: Box) => void} */
export function drawLayers(pen, look, box) {
  const { top, height, left, right } = box;
  const layers = inView(box).map((one) => ({ ...one, from: Math.max(one.start, left), to: Math.min(one.end, right) }));
  for (const { from, to, colour } of layers) {
    Object.assign(pen, { fillStyle: colour, globalAlpha: 0.22 }).fillRect(from, top, to - from, height);
  }
  pen.globalAlpha = 1;
  for (const { from, to, end, name, number } of layers) {
    const isChosen = number === chosenLayer();
    const colour = isChosen ? look.accent : look.muted;
    if (isChosen) Object.assign(pen, { fillStyle: colour }).fillRect(from, top - 3, Math.max(to - from, 2), 3);
    setType(pen, look, isChosen ? 600 : 400);
    /** @type {(text: string) => boolean} */
    const fits = (text) => (isDownwards() ? look.rem : pen.measureText(text).width + 4) <= to - from;
    const text = [name, String(number)].find(fits);
    const across = isDownwards() ? top + height / 2 : top - 0.62 * look.rem;
    if (text) drawTag(pen, look, text, [(from + to) / 2, across], colour, isDownwards() ? look.paper : "transparent");
    if (end <= right) drawGrip(pen, look, end, box);
  }
}

/** @type {(pen: CanvasRenderingContext2D, look: Look, at: number, box: Box) => void} */
function drawGrip(pen, look, at, { top, height }) {
  Object.assign(pen, { fillStyle: look.ink }).fillRect(at - 0.75, top, 1.5, height);
  pen.beginPath();
  pen.roundRect(at - 3, top + 0.1 * height, 6, Math.min(look.rem, 0.3 * height), 3);
  Object.assign(pen, { fillStyle: look.paper, strokeStyle: look.ink, lineWidth: 1.2 }).fill();
  pen.stroke();
}

/**
 * The layer under the pointer, or the one whose lower boundary it is near.
 * @param {MouseEvent} event
 */
function under(event) {
  const [scale, [at], layers] = [profileFrame()?.along, alongAndAcross(event), shownLayers()];
  if (!scale) return undefined;
  const gaps = layers.map(({ bottom }) => (bottom < Infinity ? Math.abs(scale.compute(bottom) - at) : Infinity));
  const [x, gap] = [scale.invert(at), Math.min(...gaps)];
  const index = gap < NEAR ? gaps.indexOf(gap) : layers.findIndex(({ top, bottom }) => x >= top && x < bottom);
  return index < 0 ? undefined : { ...layers[index], number: index + 1, isAtBoundary: gap < NEAR };
}

/**
 * A boundary is one more slider for the thickness above it, so it gets stills as any other does.
 * @type {(event: MouseEvent, layer: {key: string, top: number}) => Parameters<typeof move>[0]}
 */
function thumbAt(event, { key, top }) {
  const [start, end] = view.axes.x_axis;
  const step = roundStep(end - start);
  const first = Math.max(1, Math.ceil((start - top) / step));
  const length = Math.max(2, Math.floor((end - top) / step) - first + 1);
  const stops = Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
  return { slider: key, stops, index: nearest(stops, profileFrame()?.along.invert(alongAndAcross(event)[0]) - top) };
}

/** @param {HTMLElement} canvas */
export function startStrata(canvas) {
  /** @type {ReturnType<typeof under>} */
  let held;
  let pressedAt = 0;
  canvas.addEventListener("pointerdown", (event) => {
    const layer = event.button === 0 ? under(event) : undefined;
    if (!layer?.isAtBoundary) return;
    [held, pressedAt] = [layer, alongAndAcross(event)[0]];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (held) {
      // A click must not round the thickness that was typed.
      if (Math.abs(alongAndAcross(event)[0] - pressedAt) < 3) return;
      pressedAt = Infinity;
      return move(thumbAt(event, held));
    }
    const layer = under(event);
    canvas.style.cursor = layer?.isAtBoundary ? (isDownwards() ? "row-resize" : "col-resize") : "";
    if (layer?.isAtBoundary) approach(thumbAt(event, layer));
    else if (layer) leave();
  });
  canvas.addEventListener("click", (event) => {
    const layer = pressedAt === Infinity ? undefined : under(event);
    if (layer) chooseLayer(layer.number);
    pressedAt = 0;
  });
  canvas.addEventListener("lostpointercapture", () => {
    if (held) chooseLayer(held.number);
    held = undefined;
    release();
  });
}
