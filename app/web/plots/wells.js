// A site's monitoring wells on the plan view, each in the colour of the sample that is nearest in time.

import { view } from "../connection/connection.js";

/** @import { Contours, WellMark } from "../connection/protocol.js" */

const MOST_NAMED = 30;
// A sample this share of t away still stands for that time.
const NEAR = 0.1;

/**
 * Its sample for the time t. A later time has its last one, and an earlier time may have none.
 * @param {WellMark} well
 * @param {number} t
 */
function sampleAt({ samples }, t) {
  /** @type {(sample: WellMark["samples"][number]) => number} */
  const gap = ([when]) => (t < Infinity ? Math.abs(when - t) : -when);
  const nearest = samples.reduce((best, one) => (gap(one) < gap(best) ? one : best));
  return samples.every(([when]) => when > (1 + NEAR) * t) ? undefined : nearest;
}

/**
 * @param {Contours} contours
 * @param {number} t
 * @param {number} factor What c is multiplied by on the colour scale.
 */
export function wellMarks({ direction, levels }, t, factor) {
  const marks = view.wells
    .filter(({ place }) => direction in place)
    .map((well) => {
      const sample = sampleAt(well, t);
      const [, c, isNonDetect] = sample ?? [0, 0, false];
      const passed = isNonDetect ? 0 : levels.filter((level) => level <= c * factor).length;
      const marker = !sample ? "cross" : isNonDetect ? "inverted_triangle" : "circle";
      const look = { colour: view.shades[passed - 1] ?? "white", marker };
      return { x: well.place.x, y: well.place[direction], text: well.name.slice(0, 14), sample, ...look };
    });
  const samples = marks.flatMap(({ sample }) => (sample ? [sample] : [])).sort((a, b) => a[0] - b[0]);
  const dates = [...new Set([samples[0]?.[3], samples.at(-1)?.[3]])].join(" to ");
  const key = samples.length ? `○ wells, ${dates} · ▽ non-detect` : "+ wells, not sampled yet";
  return { marks, isNamed: marks.length <= MOST_NAMED, key: marks.length ? key : "" };
}
