// Which of a slider's stops are worth fetching. benchmarks/hand.py follows the same rules.

/**
 * Its speed in stops a second, and since it last turned round, its highest speed and the stops passed.
 * @typedef {{speed: number, fastest: number, run: number}} Hand
 */

// A fast thumb passes at least this many fetched stops a second, and fewer than twice as many.
const CURVES_A_SECOND = 32;
const COARSEST = 16;
/** The `depth` for a server that answers at once. */
export const LEAST_DEPTH = 4;

/**
 * The largest power of two that divides a stop's index. The ends count as coarse.
 * @param {number} index
 * @param {number} count
 */
export const grain = (index, count) => (index % (count - 1) ? Math.min(index & -index, COARSEST) : COARSEST);

/**
 * Near and coarse stops come first, since the server may not have time for all.
 * @param {number} count
 * @param {number} middle
 * @param {(index: number) => boolean} isOfUse
 */
function ranked(count, middle, isOfUse) {
  /** @type {(index: number) => number} */
  const rank = (index) => Math.abs(index - middle) / grain(index, count);
  return [...Array(count).keys()].filter(isOfUse).sort((a, b) => rank(a) - rank(b));
}

/**
 * For a thumb that is still: every stop within `depth`, and fewer and fewer up to eight times as far.
 * @param {number} count Of the slider's stops.
 * @param {number} index
 * @param {number} depth
 */
export const around = (count, index, depth) =>
  ranked(count, index, (i) => Math.abs(i - index) <= depth * Math.min(grain(i, count), 8));

/**
 * For a thumb that moves: the stops that it needs within `seconds`.
 * @param {number} count
 * @param {number} index
 * @param {number} depth
 * @param {Hand} hand
 * @param {number} seconds
 */
export function ahead(count, index, depth, { speed, fastest, run }, seconds) {
  const stride = Math.min(2 ** Math.floor(Math.log2(Math.max(1, Math.abs(speed) / CURVES_A_SECOND))), COARSEST);
  // A hand that has only just turned round, or that slows down, will soon turn again.
  const likely = (4 * LEAST_DEPTH + 0.7 * run) * (speed / fastest) ** 4 + 4 * Math.max(depth - LEAST_DEPTH, 0);
  const goal = index + Math.sign(speed) * Math.min(Math.abs(speed) * seconds, likely);
  /** @type {(i: number) => boolean} */
  const isOnWay = (i) => (i - index) * (i - goal) <= 0 || Math.abs(i - index) <= depth * stride;
  return ranked(count, (index + goal) / 2, (i) => grain(i, count) >= stride && isOnWay(i));
}
