// The particles as a picture of their own, which is drawn again only if they have moved.

import { view } from "../connection/connection.js";
import { drawParticles } from "./marks.js";
import { followed, MOST_DRAWN } from "./moment.js";
import { clamp } from "./walk.js";

/** @import { Look } from "./canvas.js" */
/** @import { Spot } from "./marks.js" */
/** @import { Moment } from "./moment.js" */
/** @import { Particle } from "./walk.js" */

const USUAL_COUNT = 260;

export class ParticleLayer {
  /** @type {Spot[]} */
  spots = [];
  /** @type {unknown[]} */
  drawnFor = [];
  picture = document.createElement("canvas");

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Look} look
   * @param {Moment} now
   * @param {object} how
   * @param {number} how.radius That of the usual number of particles. More are each drawn smaller.
   * @param {(particle: Particle) => Spot} how.locate
   * @param {unknown[]} how.frame All else that their pixels depend on.
   * @param {Look} [how.colours]
   */
  draw(pen, look, now, { radius, locate, frame, colours = look }) {
    const wanted = [now.walk, now.t, now.cycle, look, followed.label, view.legend, ...frame];
    if (wanted.some((item, i) => item !== this.drawnFor[i])) {
      const [width, height] = [look.width, look.height].map((size) => Math.round(size * devicePixelRatio));
      if (this.picture.width !== width || this.picture.height !== height)
        Object.assign(this.picture, { width, height });
      const own = /** @type {CanvasRenderingContext2D} */ (this.picture.getContext("2d"));
      own.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      own.clearRect(0, 0, look.width, look.height);
      const count = Math.min(view.values.histogram ?? USUAL_COUNT, MOST_DRAWN);
      [this.drawnFor, this.spots] = [wanted, now.particles().map(locate)];
      const size = radius * clamp((USUAL_COUNT / count) ** 0.36, 0, 1.15);
      drawParticles(own, now.walk, this.spots, size, colours, followed.label);
    }
    // Those of an earlier scene must not pass for the present one's.
    pen.globalAlpha = now.isCurrent ? 1 : 0.2;
    pen.drawImage(this.picture, 0, 0, look.width, look.height);
    pen.globalAlpha = 1;
  }

  /**
   * The label of the particle that is nearest to a pixel, if it is within `reach`.
   * @type {(x: number, y: number, reach: number) => number | undefined}
   */
  near = (x, y, reach) => {
    /** @type {(spot: Spot) => number} */
    const distance = (spot) => Math.hypot(spot.x - x, spot.y - y);
    const [nearest] = this.spots.filter((spot) => distance(spot) < reach).sort((a, b) => distance(a) - distance(b));
    return nearest?.particle.label;
  };
}
