// Draws a still over the curves that the server has sent, and takes it away again.

import { unpacked } from "../base/packed.js";
import { view } from "../connection/connection.js";
import { moveCursor } from "../plots/cursor.js";
import { model } from "../plots/figures.js";

/** @import { Still } from "../connection/protocol.js" */
/** @typedef {{at: Float64Array, c: Float64Array}} Curve */

/** @type {Record<string, [along: string, horizontal: string, vertical: string]>} */
const PLOTS = { profile: ["x", "x_axis", "cx_axis"], breakthrough: ["t", "t_axis", "ct_axis"] };

/**
 * By Bokeh's source: what the server sent last, and what has been drawn over it.
 * @type {Map<any, {sent: any, drawn: any}>}
 */
const covered = new Map();

/**
 * @param {string} layer
 * @param {(sent: any) => object} change
 */
function cover(layer, change) {
  const source = model(layer);
  if (!source) return;
  const before = covered.get(source);
  const sent = before && source.data === before.drawn ? before.sent : source.data;
  if (!Object.values(sent).some((column) => column.length) && !/_(above|beyond)$/.test(layer)) return;
  const drawn = { ...sent, ...change(sent) };
  covered.set(source, { sent, drawn });
  source.setv({ data: drawn }, { sync: false, check_eq: false });
}

/** @param {object} sent */
const emptied = (sent) => Object.fromEntries(Object.keys(sent).map((column) => [column, []]));

/**
 * @param {Curve} curve
 * @param {number} limit
 */
function stretchesAbove({ at, c }, limit) {
  const edges = c[0] > limit ? [at[0]] : [];
  for (let i = 1; i < c.length; i++) {
    if (c[i] > limit === c[i - 1] > limit) continue;
    edges.push(at[i - 1] + ((limit - c[i - 1]) / (c[i] - c[i - 1])) * (at[i] - at[i - 1]));
  }
  if (edges.length % 2) edges.push(at[at.length - 1]);
  return { start: edges.filter((_, i) => i % 2 === 0), end: edges.filter((_, i) => i % 2) };
}

/**
 * @param {string} plot
 * @param {Still} still
 */
function drawPlot(plot, still) {
  const [along, horizontal, vertical] = PLOTS[plot];
  const [low, high] = view.axes[vertical];
  /** @type {Record<string, Curve | undefined>} */
  const curves = {};
  for (const [key, packed] of Object.entries(still.curves[plot])) {
    const [at, c] = unpacked(packed, view.axes[horizontal], [0, Math.max(high, -low)]);
    curves[key] = { at, c };
  }
  const { now, supply } = curves;
  if (!now) return;
  cover(plot, () => ({ [along]: now.at, c: now.c }));
  if (supply) cover(`${plot}_supply`, () => ({ t: supply.at, g: supply.c }));
  for (const layer of ["pins", "siblings", "overlays"]) {
    // An overlay that has no curve at this value must not keep its old one.
    const other = (/** @type {any} */ old) => (layer === "overlays" ? [] : old);
    cover(`${plot}_${layer}`, (/** @type {{key: string[], xs: any[], ys: any[]}} */ { key, xs, ys }) => ({
      xs: key.map((name, i) => curves[name]?.at ?? other(xs[i])),
      ys: key.map((name, i) => curves[name]?.c ?? other(ys[i])),
    }));
  }
  cover(`${plot}_fill`, (/** @type {{xs: any[], ys: any[]}} */ { xs, ys }) => {
    const outlines = ["now", ...(model(`${plot}_pins`)?.data.key ?? [])].map((name) => curves[name]);
    return {
      xs: xs.map((own, i) => (outlines[i] ? [outlines[i].at[0], ...outlines[i].at, outlines[i].at.at(-1)] : own)),
      ys: ys.map((own, i) =>
        outlines[i] ? [own[0], ...outlines[i].c.map((c) => Math.max(c, own[0] || c)), own[0]] : own,
      ),
    };
  });
  for (const layer of ["peak", "names", "band", "spread"]) cover(`${plot}_${layer}`, emptied);
  if (view.values.limit) cover(`${plot}_above`, () => stretchesAbove(now, view.values.limit * still.c_factor));

  // In c/C₀ and in pore volumes, the scale itself may be what moves.
  const [taller, longer] = [still.c_factor / view.c_factor, along === "t" ? still.time_factor / view.time_factor : 1];
  if (taller !== 1 || longer !== 1 || covered.has(model(`${plot}_points`)) || covered.has(model(`${plot}_limit`))) {
    /** @type {(column: number[], factor: number) => number[]} */
    const times = (column, factor) => Array.from(column, (value) => value * factor);
    cover(`${plot}_limit`, ({ c }) => ({ c: times(c, taller) }));
    cover(`${plot}_points`, ({ at, c }) => ({ at: times(at, longer), c: times(c, taller) }));
  }
  if (along === "x") {
    const end = view.axes[horizontal][1];
    if (still.bottoms.length) {
      const ends = still.bottoms.map((bottom) => bottom ?? 2 * end);
      cover("profile_strata", () => ({ start: [0, ...ends.slice(0, -1)], end: ends }));
      const isMoved = view.layers.some(({ bottom }, i) => bottom !== still.bottoms[i]);
      cover("profile_strata_names", isMoved ? emptied : () => ({}));
    }
    const isShort = (still.outlet ?? end) < end;
    cover("profile_beyond", () => ({ start: isShort ? [still.outlet] : [], end: isShort ? [2 * end] : [] }));
  }
}

/** @param {Still} still */
export function drawStill(still) {
  for (const plot of Object.keys(still.curves)) drawPlot(plot, still);
  moveCursor(still);
}

/** Back to the curves that the server sent. */
export function uncover() {
  for (const [source, { sent, drawn }] of covered) {
    if (source.data === drawn) source.setv({ data: sent }, { sync: false, check_eq: false });
  }
  covered.clear();
  moveCursor(undefined);
}
