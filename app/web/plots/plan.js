// The plan view: its contours, their labels and their key, the source and the well.

import { $, element, typed } from "../base/dom.js";
import { unpacked } from "../base/packed.js";
import { connected, onAnswer, view } from "../connection/connection.js";
import { cursor, onCursor } from "./cursor.js";
import { figureView, followSize, model, restyle } from "./figures.js";
import { placeLabels } from "./labels.js";
import { wellMarks } from "./wells.js";

/** @import { Contours } from "../connection/protocol.js" */
/** @import { Pixel } from "./labels.js" */
/** @typedef {ArrayLike<number>[]} Ring Its x and its offsets. */

const [INK, ALARM, SOURCE] = ["#1c2b36", "#b3261e", "#e69f00"];

/**
 * Where a hand holds the well, which may be ahead of the scene.
 * @type {[x: number, offset: number] | undefined}
 */
let held;
/**
 * What the contours were last drawn for.
 * @type {unknown[]}
 */
let drawn = [];
let isWanted = false;

/** @type {(layer: string, data: object) => void} */
const fill = (layer, data) => model(`plan_${layer}`).setv({ data }, { sync: false, check_eq: false });

/** @type {(rows: Record<string, any>[], ...names: string[]) => object} */
const columns = (rows, ...names) => Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));

/** @type {(contours: Contours, packed: string[]) => Ring[]} */
const rings = ({ span, across }, packed) => packed.map((ring) => unpacked(ring, span, across));

/** @type {(value: number) => string} */
const level = (value) => typed(value, 4);

/**
 * A ring closes along the inlet and the water table, where it is no contour. NaN leaves that out.
 * @param {Ring} ring
 * @param {Contours} contours
 * @returns {Ring}
 */
function offBoundaries([xs, ys], { direction, span, across }) {
  const ends = [
    [xs, view.domains.profile, span],
    [ys, view.domains[direction], across],
  ];
  /** @type {(i: number) => boolean} */
  const isAlong = (i) =>
    ends.some(
      ([at, domain, axis]) => domain?.[0] === 0 && Math.abs(at[i]) + Math.abs(at[i - 1]) < 1e-6 * (axis[1] - axis[0]),
    );
  return [xs, ys].map((at) => Array.from(at).flatMap((value, i) => (isAlong(i) ? [Number.NaN, value] : [value])));
}

/**
 * The source's outline, which is never too small to see.
 * @param {Contours} contours
 * @param {any} frame
 */
function sourceBox({ source }, { x_scale, y_scale }) {
  const [[left, right], [near, far]] = [x_scale, y_scale].map((scale, i) => {
    const [middle, least] = [(source[i][0] + source[i][1]) / 2, 2.5 * Math.abs(scale.invert(1) - scale.invert(0))];
    return [Math.min(source[i][0], middle - least), Math.max(source[i][1], middle + least)];
  });
  return [
    [left, right, right, left, left],
    [near, near, far, far, near],
  ];
}

/**
 * Returns the contours that may have a label.
 * @param {Contours} contours
 * @param {any} frame
 */
function drawContours(contours, frame) {
  const bands = contours.bands.map((packed) => rings(contours, packed));
  // Each band is one polygon, whose further rings are its other parts or its holes.
  const [xs, ys] = [0, 1].map((axis) => bands.map((band) => (band.length ? [band.map((ring) => ring[axis])] : [])));
  fill("bands", { xs, ys, colour: bands.map((_, i) => view.shades[i]) });

  const limit = rings(contours, contours.limit);
  const open = limit.map((ring) => offBoundaries(ring, contours));
  const pins = view.legend.flatMap(({ key, colour, dash }) => {
    // A still has only the pins that move with it.
    const from = key in contours.pins ? contours : view.contours;
    return from?.pins[key]
      ? rings(from, from.pins[key]).map((ring) => ({ ring: offBoundaries(ring, from), colour, width: 2, dash }))
      : [];
  });
  const lines = [
    ...pins,
    // A white edge sets it off from the dark bands, also for those who cannot tell red.
    ...open.map((ring) => ({ ring, colour: "white", width: 5, dash: [] })),
    ...open.map((ring) => ({ ring, colour: ALARM, width: 3, dash: [] })),
    { ring: sourceBox(contours, frame), colour: SOURCE, width: 4, dash: [] },
  ];
  fill("lines", {
    xs: lines.map(({ ring }) => ring[0]),
    ys: lines.map(({ ring }) => ring[1]),
    ...columns(lines, "colour", "width", "dash"),
  });
  const named = [
    { text: level((view.values.limit ?? 0) * cursor().c_factor), rings: limit, colour: ALARM, weight: "bold" },
    ...bands.map((band, i) => ({ text: level(contours.levels[i]), rings: band, colour: INK, weight: "normal" })),
  ];
  return named.filter(({ text }, i) => !i || text !== named[0].text);
}

/**
 * @param {ReturnType<typeof drawContours>} named
 * @param {any} frame
 * @param {Pixel[]} wells
 */
function drawLabels(named, { x_scale, y_scale, bbox }, wells) {
  /** @type {(x: number, y: number) => Pixel} */
  const pixel = (x, y) => [x_scale.compute(x) - bbox.left, y_scale.compute(y) - bbox.top];
  const contours = named.map(({ text, rings }) => ({
    text,
    points: rings.flatMap(([xs, ys]) => Array.from(xs, (x, i) => pixel(x, ys[i]))),
  }));
  const places = placeLabels(
    contours,
    [bbox.width, bbox.height],
    wells.map((well) => pixel(...well)),
  );
  const labels = named.flatMap((label, i) => (places[i] ? [{ ...label, at: places[i] }] : []));
  fill("labels", {
    x: labels.map(({ at }) => x_scale.invert(at[0] + bbox.left)),
    y: labels.map(({ at }) => y_scale.invert(at[1] + bbox.top)),
    ...columns(labels, "text", "colour", "weight"),
  });
}

/**
 * Returns the places that a contour's label has to avoid.
 * @param {Contours} contours
 * @param {any} frame
 * @returns {Pixel[]}
 */
function drawWells(contours, { x_scale, y_scale }) {
  const { marks, isNamed, key } = wellMarks(contours, cursor().t ?? Infinity, cursor().c_factor);
  if (!(key || $("#wells-key").textContent)) return [];
  $("#wells-key").textContent = key && `● receptor · ${key}`;
  $("#cut-y .name").firstChild?.replaceWith(key ? "receptor " : "well ");
  fill("wells", columns(marks, "x", "y", "colour", "marker"));
  /** @type {Pixel[]} */
  const taken = marks.map(({ x, y }) => [x_scale.compute(x), y_scale.compute(y)]);
  const names = (isNamed ? marks : []).flatMap(({ x, y, text }) => {
    const [left, top] = [x_scale.compute(x), y_scale.compute(y)];
    // Above its well, or else beneath it, or else nowhere.
    const at = [top - 14, top + 14].find((up) =>
      taken.every(([a, b]) => Math.abs(a - left) > 30 || Math.abs(b - up) > 12),
    );
    if (at === undefined) return [];
    taken.push([left, at]);
    return [{ x, y: y_scale.invert(at), text }];
  });
  fill("names", columns(names, "x", "y", "text"));
  return [...marks, ...names].map(({ x, y }) => [x, y]);
}

/**
 * @param {any} frame
 * @param {string} direction
 */
function stretch({ x_scale, y_scale }, direction) {
  const [along, across] = [x_scale, y_scale].map(({ source_range: from, target_range: to }) => to.span / from.span);
  const ratio = across / along;
  if (Math.abs(Math.log(ratio)) < 0.05) return "to scale";
  return `not to scale: ${ratio > 1 ? direction : "x"} stretched ${typed(Math.max(ratio, 1 / ratio), 2)}×`;
}

function draw() {
  isWanted = false;
  const [plot, contours] = [figureView("plan"), cursor().contours ?? view.contours];
  if (!contours || !model("plan_plot")) return;
  // Bokeh builds the figure's view some frames after it has come.
  if (!plot?.frame?.x_scale) return redraw();
  $("#plan").classList.toggle("lagging", cursor().lacks_plan);
  const { direction } = contours;
  const [low, high] = view.axes[`${direction}_axis`] ?? contours.across;
  // Depth runs down the page.
  plot.model.y_range.setv(direction === "z" ? { start: high, end: low } : { start: low, end: high }, { sync: false });
  const { frame } = plot;
  const well = held ?? [cursor().x, cursor().well[direction]];
  fill("well", { x: [well[0]], y: [well[1]] });
  $("#well").style.translate = `${frame.x_scale.compute(well[0])}px ${frame.y_scale.compute(well[1])}px`;

  const pinned = view.legend.flatMap(({ key, colour }) => {
    const at = view.contours?.wells[key];
    return at ? [{ x: at[0] ?? well[0], y: at[1], colour }] : [];
  });
  fill("pinned", columns(pinned, "x", "y", "colour"));

  const time = `t = ${typed(cursor().t, 4)} ${cursor().t === null ? "" : view.dimensions.T}`;
  if ($("#plan-time").textContent !== time) $("#plan-time").textContent = time;

  const { bbox, x_range } = frame;
  const now = [
    contours,
    view.legend,
    view.wells,
    bbox.width,
    bbox.height,
    x_range.start,
    x_range.end,
    low,
    high,
    ...well,
  ];
  if (now.every((item, i) => item === drawn[i])) return;
  drawn = now;
  drawLabels(drawContours(contours, frame), frame, [well, ...drawWells(contours, frame)]);
  dispatchEvent(new Event("plan-drawn"));
  const words = stretch(frame, direction);
  if ($("#stretch").textContent !== words) $("#stretch").textContent = words;
}

function redraw() {
  if (!isWanted && view.contours) requestAnimationFrame(draw);
  isWanted ||= Boolean(view.contours);
}

/** @param {typeof held} place */
export function holdWell(place) {
  held = place;
  redraw();
}

const unit = () => (view.on.includes("relative") ? "c/C₀" : view.dimensions["M/L³"]);

const region = () => (view.failures.region ? [view.failures.region] : view.region);

/** @type {(text: string) => string[]} */
const inLines = (text) => text.match(/\S.{0,69}(?= |$)/g) ?? [];

/** The key as the rows of a picture's caption. */
export function planKey() {
  const { levels = [], pins = {}, pin_level = 0 } = view.contours ?? {};
  const at = view.values.limit ? "the limit" : level(pin_level);
  return [
    ...levels.map((value, i) => ({
      text: `Above ${level(value)} ${unit()}`,
      colour: view.shades[i],
      shape: /** @type {const} */ ("band"),
    })),
    ...(view.values.limit
      ? [{ text: `Limit ${level(view.values.limit)} ${view.dimensions["M/L³"]}`, colour: ALARM }]
      : []),
    ...view.legend
      .filter(({ key }) => key in pins)
      .map((pin) => ({ ...pin, text: `${pin.label.replaceAll("_", "")}, at ${at}` })),
    { text: "Source", colour: SOURCE },
    { text: $("#wells-key").textContent || "Well", colour: INK, shape: /** @type {const} */ ("dot") },
    ...[
      ...inLines(`${view.statement} ${view.boundaries}`),
      ...region(),
      `The axes are ${$("#stretch").textContent}`,
    ].map((text) => ({ text })),
  ];
}

/** @param {Contours} contours */
function showKey({ direction, levels, pins, pin_level }) {
  const steps = levels.map((value, i) => element("li", { style: `--shade: ${view.shades[i]}` }, level(value)));
  const pinned = Object.keys(pins).length && !view.values.limit ? ` · pins at ${level(pin_level)}` : "";
  $("#plan-key ol").replaceChildren(...steps, element("li", {}, unit() + pinned));
  const title = direction === "z" ? "Side view" : "Plan view";
  $("#plan h2").textContent = title;
  $("#plan .picture").ariaLabel = `${title}, darker where the concentration is higher. ${region().join(". ")}`;
}

function followFigure() {
  const figure = model("plan_plot");
  if (!figure) return;
  const refresh = () => {
    restyle();
    redraw();
  };
  followSize("plan", refresh);
  figure.x_range.change.connect(redraw);
  refresh();
}

export function startPlan() {
  onCursor(redraw);
  onAnswer(({ changed }) => {
    if (changed.region || changed.failures)
      $("#region").replaceChildren(...region().map((line) => element("span", {}, line)));
    if (!view.contours || !(changed.contours || changed.dimensions || changed.region)) return;
    if ($("#plan").dataset.direction !== view.contours.direction) restyle();
    $("#plan").dataset.direction = view.contours.direction;
    showKey(view.contours);
  });
  connected.then(() => {
    model("plan_pane").properties.children.change.connect(() => requestAnimationFrame(followFigure));
    followFigure();
  });
}
