// The round values at which a slider stops.

/** @import { Span } from "../connection/protocol.js" */

// About 75 even steps of the logarithm to a decade, all of them round.
const DECADE = [
  [100, 200, 5],
  [200, 500, 10],
  [500, 1000, 20],
].flatMap(([from, to, step]) => Array.from({ length: (to - from) / step }, (_, i) => from + i * step));

/** @param {Span} range */
function logarithmic([low, high]) {
  /** @type {number[]} */
  const stops = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high * 1.01; power++) {
    stops.push(...DECADE.map((digits) => Number(`${digits}e${power - 2}`)));
  }
  return stops.filter((value) => value >= low && value <= high);
}

/**
 * The round step that cuts `width` into 150 to 375 parts.
 * @param {number} width
 */
export function roundStep(width) {
  const power = 10 ** Math.floor(Math.log10(width / 150));
  return power * ([5, 2].find((step) => step * power <= (width / 150) * 1.000001) ?? 1);
}

/** @param {Span} range */
function linear([low, high]) {
  const step = roundStep(high - low);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(15)));
}

/**
 * The slider's range, moved out to a value beyond it so that the next drag starts from there.
 * @param {number} value
 * @param {{range: Span, log: boolean}} slider
 * @returns {Span}
 */
export function around(value, { range: [low, high], log }) {
  if (!(value > 0) || (value >= low && value <= high)) return [low, high];
  if (!log) return [low, 2 * value];
  const power = Math.round(Math.log10(value));
  const half = Math.max(2, Math.round(Math.log10(high / low) / 2));
  return [Number(`1e${Math.max(power - half, -50)}`), Number(`1e${Math.min(power + half, 50)}`)];
}

/**
 * A log slider starts at exactly 0 if that is allowed, and ends at null if that has a meaning.
 * @param {{range: Span, log: boolean, zero: boolean, none_means: string | null}} slider
 */
export function sliderSteps({ range, log, zero, none_means }) {
  const stops = log ? logarithmic(range) : linear(range);
  return [...(log && zero ? [0] : []), ...stops, ...(none_means ? [null] : [])];
}

/**
 * @param {(number | null)[]} stops
 * @param {number | null} value
 */
export function nearest(stops, value) {
  if (value === null) return stops.length - 1;
  let best = 0;
  stops.forEach((stop, i) => {
    if (stop !== null && stop <= value) best = i;
  });
  const next = stops[best + 1] ?? Infinity;
  return next - value < value - (stops[best] ?? 0) ? best + 1 : best;
}
