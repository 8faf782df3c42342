// The particles of a spill, over its plan view.

import { $ } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { figureView } from "../plots/figures.js";
import { keepPainted } from "./canvas.js";
import { follow } from "./key.js";
import { drawParticles, overContours } from "./marks.js";
import { followed, moment, radiusFor } from "./moment.js";

/** @import { Look } from "./canvas.js" */
/** @import { Spot } from "./marks.js" */

/** @type {Spot[]} */
let spots = [];

/** @type {(pen: CanvasRenderingContext2D, look: Look) => void} */
function paint(pen, look) {
  const [frame, now] = [figureView("plan")?.frame, moment()];
  if (!frame?.x_scale || !now) return;
  const { x_scale, y_scale, bbox } = frame;
  const across = view.contours?.direction === "z" ? 2 : 1;
  spots = now.particles().map((particle) => ({
    x: x_scale.compute(particle.place[0]),
    y: y_scale.compute(particle.place[across]),
    particle,
  }));
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  pen.clip();
  pen.globalAlpha = now.isCurrent ? 1 : 0.2;
  drawParticles(
    pen,
    now.walk,
    spots,
    radiusFor(0.125 * look.rem, view.values.histogram ?? 260),
    overContours(look),
    followed.label,
  );
  pen.restore();
}

export function startCloud() {
  const repaint = keepPainted($("#cloud"), paint, () => Boolean(view.directions.length && moment()));
  addEventListener("particle-followed", repaint);
  // A press anywhere else moves the well, so only one right on a particle follows it.
  const plan = $("#plan .canvas");
  plan.addEventListener(
    "pointerdown",
    (event) => {
      const corner = plan.getBoundingClientRect();
      /** @type {(spot: Spot) => boolean} */
      const isHit = ({ x, y }) => Math.hypot(x + corner.x - event.clientX, y + corner.y - event.clientY) < 2.5;
      const hit = moment() && view.directions.length && spots.find(isHit);
      if (!hit || event.target === $("#well") || event.pointerType === "touch" || spots.length > 400) return;
      event.stopPropagation();
      follow(hit.particle.label);
    },
    true,
  );
}
