// What the soil shows just now: the walk, the time, and the particle that is followed.

import { PREFERS_STILLNESS } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { lastWalk, shownTime } from "./store.js";
import { clamp } from "./walk.js";

/** @import { Particle, Walk } from "./walk.js" */
/** @typedef {{walk: Walk, t: number, cycle: number, isCurrent: boolean, particles: () => Particle[]}} Moment */

// Between two stops a particle goes about this share of the x axis.
const HOP = 0.04;

/** More would only cover one another. The histogram counts them all. */
export const MOST_DRAWN = 2000;

/** The label of the particle that is followed. */
export const followed = { label: /** @type {number | undefined} */ (undefined) };

/** @returns {Moment | undefined} Nothing where there are no particles to draw. */
export function moment() {
  const [{ walk, isCurrent }, t] = [lastWalk(), shownTime()];
  if (!walk || t === null || walk.places.length !== 1 + view.directions.length) return undefined;
  const { times, velocity, moving } = walk.tracks;
  const [duration, [start, end]] = [times[times.length - 1] - times[0], view.axes.x_axis];
  const hop = (HOP * (end - start)) / Math.abs(velocity * Math.max(...moving.filter((share) => share < 1), 0.01));
  // Play takes eight seconds, so a cycle lasts from 0.4 to 1 s.
  const cycle = clamp(hop, duration / 20, duration / 8);
  const afterglow = PREFERS_STILLNESS.matches ? 0 : duration / 25;
  const isWithin = t >= times[0] * (1 - 1e-3) && t <= times[times.length - 1] * (1 + 1e-3);
  const share = MOST_DRAWN / (view.values.histogram ?? 1);
  const particles = () => (isWithin ? walk.at(t, cycle, afterglow, share) : []);
  return { walk, t, cycle, isCurrent: isCurrent && isWithin, particles };
}
