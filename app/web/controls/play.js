// Runs time across the c(t) plot, as a hand on its slider would.

import { $, origin, PREFERS_STILLNESS, typed } from "../base/dom.js";
import { letGo, view } from "../connection/connection.js";
import { approach, leave, move, release } from "../frames/thumb.js";
import { reach, showTime } from "./cuts.js";

/** @import { Thumb } from "../frames/thumb.js" */

const [SECONDS, FRAMES] = [8, 480];
// For those who want less motion, time jumps by this many frames at once.
const STILL_FRAMES = 48;
// The scene is set this often, so that the read-outs follow.
const READOUT_MS = 300;
const STOPS_PLAY =
  "a.scene, [data-page], #chooser button, #undo, #redo, [data-send=FitView], [data-units], [data-send=Reset]";

/** @type {number | undefined} */
let animation;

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

/** @param {Thumb} thumb */
function play(thumb) {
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
    if (index === last) return pause();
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

export function startPlay() {
  $("#play").addEventListener("click", () => (animation === undefined ? play(start()) : pause()));
  $("#play").addEventListener("pointerenter", () => approach(start()));
  $("#play").addEventListener("pointerleave", leave);
  document.addEventListener("input", (event) => origin(event, "#cut-t, #models") && pause(), true);
  for (const event of ["plot-tap", "map-tap"]) addEventListener(event, pause, true);
  document.addEventListener("click", (event) => origin(event, STOPS_PLAY) && pause(), true);
}
