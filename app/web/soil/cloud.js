// The particles of a spill, over its plan view.

import { $ } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { figureView } from "../plots/figures.js";
import { keepPainted } from "./canvas.js";
import { follow } from "./key.js";
import { ParticleLayer } from "./layer.js";
import { overContours } from "./marks.js";
import { moment } from "./moment.js";

/** @import { Look } from "./canvas.js" */

const particles = new ParticleLayer();
const isShown = () => Boolean(view.directions.length && moment());

/** @type {(pen: CanvasRenderingContext2D, look: Look) => void} */
function paint(pen, look) {
  const [frame, now] = [figureView("plan")?.frame, moment()];
  if (!frame?.x_scale || !now) return;
  const { x_scale, y_scale, bbox } = frame;
  const across = view.contours?.direction === "z" ? 2 : 1;
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  pen.clip();
  particles.draw(pen, look, now, {
    radius: 0.125 * look.rem,
    locate: (particle) => ({
      x: x_scale.compute(particle.place[0]),
      y: y_scale.compute(particle.place[across]),
      particle,
    }),
    frame: [across, ...[x_scale, y_scale].flatMap((scale) => [scale.invert(0), scale.invert(1)])],
    colours: overContours(look),
  });
  pen.restore();
}

/**
 * A press anywhere else moves the well, so only one right on a particle follows it.
 * @param {PointerEvent} event
 */
function followPressed(event) {
  const isCrowded = particles.spots.length > 400;
  if (!isShown() || isCrowded || event.target === $("#well") || event.pointerType === "touch") return;
  const corner = $("#cloud").getBoundingClientRect();
  const label = particles.near(event.clientX - corner.x, event.clientY - corner.y, 2.5);
  if (label === undefined) return;
  event.stopPropagation();
  follow(label);
}

export function startCloud() {
  addEventListener("particle-followed", keepPainted($("#cloud"), paint, isShown));
  $("#plan .canvas").addEventListener("pointerdown", followPressed, true);
}
