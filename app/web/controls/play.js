// Runs time across the c(t) plot, as a hand on its slider would.

import { $, origin, PREFERS_STILLNESS, typed } from "../base/dom.js";
import { letGo, onAnswer, set, unanswered, view } from "../connection/connection.js";
import { approach, leave, move, release } from "../frames/thumb.js";
import { model } from "../plots/figures.js";
import { showNotes } from "../shell/notes.js";
import { reach, showTime } from "./cuts.js";

/** @import { Thumb } from "../frames/thumb.js" */
/** @typedef {{t: number, highest: number}} Start */

const [SECONDS, FRAMES] = [8, 480];
// For those who want less motion, time jumps by this many frames at once.
const STILL_FRAMES = 48;
// The scene is set this often, so that the read-outs follow.
const READOUT_MS = 300;
// The soil counts as empty below this share of both the axis and the c that Play started with.
const EMPTY = 0.1;
const STOPS_PLAY =
  "a.scene, [data-page], #chooser button, #undo, #redo, [data-send=FitView], [data-units], [data-send=Reset]";

/** @type {number | undefined} */
let animation;
/**
 * Where Play started, from when it has run to its end until the answer for that end has come.
 * @type {Start | undefined}
 */
let ranFrom;

export function pause() {
  if (animation === undefined) return;
  cancelAnimationFrame(animation);
  animation = undefined;
  release();
  $("#play").textContent = "Play";
  document.documentElement.classList.remove("playing");
  dispatchEvent(new Event("play-ended"));
}

/** @type {(first: number, last: number, frames: number) => number[]} */
function stopsBetween(first, last, frames) {
  const digits = Math.min(15, 4 + Math.ceil(Math.log10(last / (last - first))));
  return Array.from({ length: frames + 1 }, (_, i) => Number(typed(first + (i / frames) * (last - first), digits)));
}

/** Play's own stops, and the one from which it starts. */
function start() {
  const [first, last] = reach("t");
  const index = Math.round((FRAMES * ((view.values.t ?? Infinity) - first)) / (last - first));
  return {
    slider: "t",
    stops: stopsBetween(first, last, FRAMES),
    index: index >= 0 && index < 0.99 * FRAMES ? index : 0,
  };
}

/** @type {(thumb: Thumb, from?: Start) => void} */
function play(thumb, from) {
  const [began, last] = [performance.now(), thumb.stops.length - 1];
  let [told, shown] = [began, -1];

  function step() {
    const now = performance.now();
    const stride = PREFERS_STILLNESS.matches ? STILL_FRAMES : 1;
    const frames = stride * Math.round((((now - began) / 1000 / SECONDS) * FRAMES) / stride);
    const index = Math.min(last, thumb.index + frames);
    if (index !== shown) {
      move({ ...thumb, index });
      showTime(Number(thumb.stops[index]));
    }
    shown = index;
    if (index === last) {
      ranFrom = from;
      return pause();
    }
    if (now > told + READOUT_MS) {
      told = now;
      letGo();
    }
    animation = requestAnimationFrame(step);
  }
  $("#play").textContent = "Pause";
  document.documentElement.classList.add("playing");
  step();
}

/**
 * Plays the way from the start to the scene's own time, and stops exactly there. Says whether it does.
 * @param {number} seconds
 */
export function playUpToScene(seconds) {
  const [{ t }, [first]] = [view.values, reach("t")];
  if (PREFERS_STILLNESS.matches || !(t > first)) return false;
  pause();
  play({ slider: "t", stops: [...stopsBetween(first, t, (seconds * FRAMES) / SECONDS).slice(0, -1), t], index: 0 });
  return true;
}

/** @returns {number} The highest c in view along the column. */
function highest() {
  const [{ x, c }, [low, high]] = [model("profile")?.data ?? { x: [], c: [] }, view.axes.x_axis];
  return Math.max(0, ...Array.from(c, Number).filter((value, i) => value > 0 && x[i] >= low && x[i] <= high));
}

/** Play must not leave a student in front of empty soil. */
function comeBack() {
  if (!ranFrom || unanswered().length || view.outdated) return;
  if (
    highest() < EMPTY * Math.min(ranFrom.highest, view.axes.cx_axis[1]) &&
    !view.on.includes("log") &&
    view.values.t > ranFrom.t
  ) {
    const time = `${typed(ranFrom.t, 4)} ${view.units.time_unit}`.trim();
    set("t", String(ranFrom.t));
    showNotes([`The solute has all but left the view, so t is back at ${time}.`]);
  }
  ranFrom = undefined;
}

export function startPlay() {
  $("#play").addEventListener("click", () => {
    if (animation !== undefined) return pause();
    play(start(), view.values.t > 0 ? { t: view.values.t, highest: highest() } : undefined);
  });
  onAnswer(comeBack);
  // Play would go on writing into the box that the student types in.
  $("#cut-t").addEventListener("focusin", (event) => origin(event, "[type=text]") && pause());
  $("#play").addEventListener("pointerenter", () => approach(start()));
  $("#play").addEventListener("pointerleave", leave);
  document.addEventListener("input", (event) => origin(event, "#cut-t, #models") && pause(), true);
  for (const event of ["plot-tap", "map-tap"]) addEventListener(event, pause, true);
  document.addEventListener("click", (event) => origin(event, STOPS_PLAY) && pause(), true);
}
