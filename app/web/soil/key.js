// The line that explains the soil: what the marks are, why there are none, or the story of one particle.

import { $, element, inputs, typed } from "../base/dom.js";
import { onAnswer, outdated, set, view } from "../connection/connection.js";
import { onCursor } from "../plots/cursor.js";
import { lookOf } from "./canvas.js";
import { drawCross, drawMarks, markOf, overContours } from "./marks.js";
import { followed, moment } from "./moment.js";
import { lastWalk, onWalk } from "./store.js";

/** @import { Look } from "./canvas.js" */
/** @import { Moment } from "./moment.js" */

const COUNTS = [100, 200, 500, 1000, 2000, 5000, 10000];
const FIRST_COUNT = "1000";
// What the key was last written for.
let written = "";

/** @param {number | undefined} label */
export function follow(label) {
  followed.label = label;
  dispatchEvent(new Event("particle-followed"));
  write();
}

/** @type {(words: string, draw: (pen: CanvasRenderingContext2D, look: Look) => void) => HTMLElement} */
function entry(words, draw) {
  const sample = element("canvas", { width: 36, height: 36, "aria-hidden": "true" });
  const look = lookOf($("#soil-key"));
  draw(
    /** @type {CanvasRenderingContext2D} */ (sample.getContext("2d")),
    view.directions.length ? overContours(look) : look,
  );
  return element("span", {}, sample, words);
}

/** @param {Moment} now */
function marks({ walk }) {
  const { moving, has_immobile_phase } = walk.tracks;
  /** @type {(words: string, species: number, sits: boolean) => HTMLElement} */
  const mark = (words, species, sits) =>
    entry(words, (pen, look) => drawMarks(pen, markOf(walk, species, sits, look), [{ x: 18, y: 18 }], 11, look));
  const decays = walk.decayed.includes(1) ? [entry("decayed", (pen, look) => drawCross(pen, 18, 18, 10, look))] : [];
  if (moving.length > 1 && !has_immobile_phase) {
    const names = moving.map((_, i) => view.legend.find(({ species }) => species === i)?.label ?? view.species);
    return [
      ...names.map((name, i) => mark(name, i, false)),
      ...(Math.min(...moving) < 1 ? [mark("hollow: sorbed", 0, true)] : []),
    ];
  }
  const share = has_immobile_phase ? "" : ` (${Math.round(100 * (1 - moving[0]))}%)`;
  return [
    mark(moving[0] < 1 || has_immobile_phase ? "dissolved" : "dissolved solute", 0, false),
    ...(moving[0] < 1 ? [mark(`sorbed${has_immobile_phase ? "" : " on a grain"}`, 0, true)] : []),
    ...(moving[0] < 1 ? [element("span", { class: "share" }, share.trim())] : []),
    ...(has_immobile_phase ? [mark("immobile", 1, true)] : []),
    ...decays,
  ];
}

/** @type {(now: Moment, index: number) => string} */
function story({ walk, t, cycle }, index) {
  const { moved, sat, start, end } = walk.account(index, t, cycle);
  /** @type {(time: number) => string} */
  const time = (value) => `${typed(value, 3)} ${view.units.time_unit}`.trim();
  if (t < start) return `This particle enters at t = ${time(start)}.`;
  const since = walk.entries[index] < start * (1 - 1e-5) ? `Since t = ${time(start)}, this` : "This";
  if (t < end) return `${since} particle has moved for ${time(moved)} and sat for ${time(sat)}.`;
  return `${since} particle moved for ${time(moved)}, sat for ${time(sat)}, and ${walk.decayed[index] ? "decayed" : "left"}.`;
}

/** @param {Moment | undefined} now */
function remark(now) {
  if (now)
    return view.values.histogram && view.values.kind === "flux"
      ? "No bars: particles give resident c, not flux c."
      : "";
  if (view.layers.length) return "Click a layer for its sliders, or drag a boundary.";
  const why = view.values.t === null ? "The steady state has no walk." : lastWalk().whyNone;
  return why && `No particles here. ${why}`;
}

function write() {
  const now = moment();
  const index = now && followed.label !== undefined ? now.walk.labels.indexOf(followed.label) : -1;
  const text = now && index >= 0 ? story(now, index) : remark(now);
  const about = `${text} ${now?.walk.tracks.identity} ${view.species} ${lookOf($("#soil-key")).isDark}`;
  if (about === written) return;
  written = about;
  $("#soil-key p").replaceChildren(...(text || !now ? [text] : marks(now)));
  $("#soil-key p").title = text || "The grains are a drawing, and not to scale.";
  $("#soil-key").classList.toggle("told", Boolean(text));
  $("#soil-key").classList.toggle("empty", !now);
  $("#follow").classList.toggle("on", index >= 0);
  $("#follow").textContent = index >= 0 ? "Let go" : "Follow one";
}

/** The next particle to enter, or else one from the middle of those in view. */
function someone() {
  const [now, [start, end]] = [moment(), view.axes.x_axis];
  const inView = now?.particles().filter(({ place, fading }) => !fading && place[0] >= start && place[0] <= end) ?? [];
  return (
    inView[inView.length >> 1]?.label ?? now?.walk.labels[now.walk.first.indexOf(Math.min(...new Set(now.walk.first)))]
  );
}

function startCounting() {
  const [[tick], [slider]] = [inputs("#counting [type=checkbox]"), inputs("#counting [type=range]")];
  const showCount = (/** @type {number} */ count) => {
    $("#counting output").textContent = slider.ariaValueText = count.toLocaleString("en");
    slider.style.setProperty("--filled", String(slider.valueAsNumber / (COUNTS.length - 1)));
  };
  slider.max = String(COUNTS.length - 1);
  tick.addEventListener("change", () => set("histogram", tick.checked ? FIRST_COUNT : "0"));
  slider.addEventListener("input", () => {
    showCount(COUNTS[slider.valueAsNumber]);
    set("histogram", String(COUNTS[slider.valueAsNumber]));
  });
  onAnswer(({ changed, asked }) => {
    const count = view.values.histogram;
    if (outdated("histogram") || !(changed.values || asked.has("histogram"))) return;
    if (
      tick.checked === Boolean(count) &&
      slider.hidden === !count &&
      (!count || COUNTS[slider.valueAsNumber] === count)
    )
      return;
    tick.checked = Boolean(count);
    slider.hidden = $("#counting output").hidden = !count;
    slider.valueAsNumber = COUNTS.findIndex((stop) => stop >= count);
    showCount(count ?? 0);
  });
}

export function startKey() {
  startCounting();
  onWalk(write);
  onCursor(write);
  $("#follow").addEventListener("click", () => follow($("#follow").matches(".on") ? undefined : someone()));
  onAnswer(({ changed, asked }) => {
    if (changed.model || ["Reset", "SetScene", "TurnTo"].some((subject) => asked.has(subject))) follow(undefined);
    // The key stands with the particles, which a spill has in its plan view.
    const soil = view.directions.length ? $("#plan .canvas") : $("#soil");
    if (changed.directions && soil.previousElementSibling !== $("#soil-key")) soil.before($("#soil-key"));
  });
}
