// Follows a thumb, which a hand or Play moves, with the nearest exact curves that have been fetched.
// The scene itself is set when the thumb rests or is let go.

import { typed } from "../base/dom.js";
import {
  letGo,
  onAnswer,
  onStills,
  outdated,
  quickestAnswer,
  send,
  sendAtRest,
  view,
} from "../connection/connection.js";
import { drawStill, uncover } from "./drawing.js";
import { nearest } from "./stops.js";
import { affordedStride, areCurrent, fetchStills, stillsOf, waitForStills } from "./store.js";
import { ahead, around, grain, LEAST_DEPTH } from "./wanted.js";

/** @import { Message, Still } from "../connection/protocol.js" */
/** @typedef {{slider: string, stops: (number | null)[], index: number}} Thumb */

// A pointer that only passes over a slider asks for nothing, and one that stays asks a few times.
const [DWELL_MS, MOST_ASKS] = [100, 4];
// The speed is taken over this long.
const RECENT_MS = 150;

/**
 * The thumb that is ahead of the scene.
 * @type {Thumb | undefined}
 */
let moved;
/** @type {(Thumb & {asks: number}) | undefined} */
let approached;
/** @type {[time: number, index: number][]} */
let trail = [];
// The stop at which the thumb last turned round, and its highest speed since.
let turn = { index: 0, fastest: 1 };
/** @type {Still | undefined} */
let shown;
/** @type {number | undefined} */
let dwelling;
let gesture = 1;
/** @type {(() => void)[]} */
const listeners = [];

/** The slider whose thumb is ahead of the scene, and its value. */
export const held = () => moved && { slider: moved.slider, value: moved.stops[moved.index] };

/** @param {() => void} listener Called whenever a thumb moves ahead of the scene. */
export function onMove(listener) {
  listeners.push(listener);
}

/** A distant server is asked for more, since a gap would take longer to fill. */
const depth = () => LEAST_DEPTH + 40 * Math.min(quickestAnswer(), 0.4);

function hand() {
  trail = trail.filter(([time], i) => time > performance.now() - RECENT_MS || i >= trail.length - 2);
  const [[began, from], [ended, to]] = [trail[0], trail[trail.length - 1]];
  const speed = ended > performance.now() - RECENT_MS ? (1000 * (to - from)) / Math.max(ended - began, 16) : 0;
  turn.fastest = Math.max(turn.fastest, Math.abs(speed));
  return { speed, fastest: turn.fastest, run: Math.abs(to - turn.index) };
}

/**
 * @param {Thumb} thumb
 * @param {number[]} indices
 */
function missing({ slider, stops }, indices) {
  const stills = stillsOf(slider);
  return indices
    .filter((i) => grain(i, stops.length) >= affordedStride())
    .map((i) => typed(stops[i]))
    .filter((value) => !stills.has(value));
}

function fetchMore() {
  if (moved && outdated(moved.slider)) {
    const [{ slider, stops, index }, now, wait] = [moved, hand(), waitForStills()];
    // It waits until a gap is near, and then asks well beyond it, because each request has its cost.
    if (!missing(moved, ahead(stops.length, index, depth() / 2, now, 1.2 * wait + 0.05)).length) return;
    fetchStills(slider, missing(moved, ahead(stops.length, index, depth(), now, 1.5 * wait + 0.22)));
  } else if (approached && approached.asks < MOST_ASKS) {
    const values = missing(approached, around(approached.stops.length, approached.index, depth()));
    if (values.length && fetchStills(approached.slider, values)) approached.asks++;
  }
}

/**
 * The nearest still and how many stops away it is, unless the scene's own curves are as near.
 * @param {Thumb} thumb
 * @returns {[Still | undefined, number]}
 */
function nearestStill({ slider, stops, index }) {
  const stills = stillsOf(slider);
  const reach = view.outdated ? stops.length : Math.abs(nearest(stops, view.values[slider]) - index);
  for (let away = 0; away < Math.max(reach, 1); away++) {
    // The side that the thumb has come from goes first, so that the curve never runs ahead of it.
    for (const i of trail[0][1] < index ? [index - away, index + away] : [index + away, index - away]) {
      const still = i in stops && stills.get(typed(stops[i]));
      if (still) return [still, away];
    }
  }
  return [undefined, Infinity];
}

/** @param {boolean} anew Whether the server may have drawn over the still that is shown. */
function draw(anew) {
  if (moved && !outdated(moved.slider) && !(view.outdated && view.working)) moved = undefined;
  const [still, away] = moved && areCurrent(moved.slider) ? nearestStill(moved) : [anew ? undefined : shown, Infinity];
  const { classList } = document.documentElement;
  classList.toggle("ahead", Boolean(moved));
  classList.toggle("between", Boolean(moved) && away > 0);
  if (still === shown && !(anew && still)) return;
  shown = still;
  if (still) drawStill(still);
  else uncover();
}

/**
 * The pointer or the focus has come to this stop of a slider.
 * @param {Thumb} thumb
 */
export function approach(thumb, wait = DWELL_MS) {
  clearTimeout(dwelling);
  dwelling = setTimeout(() => {
    approached = { ...thumb, asks: 0 };
    fetchMore();
  }, wait);
}

export function leave() {
  clearTimeout(dwelling);
  approached = undefined;
}

/** @param {Thumb} thumb */
export function move(thumb) {
  const isPlaying = document.documentElement.matches(".playing");
  /** @type {Message} */
  const edit = {
    type: "Set",
    key: thumb.slider,
    text: typed(thumb.stops[thumb.index]),
    gesture,
    is_passing: isPlaying,
  };
  // Stills are for one moving value. Beside Play, a second one has to go to the server at each step.
  if (thumb.slider !== "t" && isPlaying) return send(edit);
  if (moved?.slider !== thumb.slider) [trail, turn] = [[], { index: thumb.index, fastest: 1 }];
  else if ((thumb.index - moved.index) * (moved.index - turn.index) < 0) turn = { index: moved.index, fastest: 1 };
  leave();
  moved = thumb;
  trail.push([performance.now(), thumb.index]);
  sendAtRest(edit);
  draw(false);
  fetchMore();
  for (const listener of listeners) listener();
}

/** Sets the scene, and ends one step of Undo. */
export function release() {
  letGo();
  gesture++;
}

onAnswer(({ asked }) => {
  // After any other edit, the thumb's stills are those of another scene.
  if (moved && !outdated(moved.slider) && [...asked.keys()].some((subject) => subject !== moved?.slider)) {
    moved = undefined;
  }
  draw(true);
  // The next batch of edits leaves first.
  queueMicrotask(fetchMore);
});
onStills(() => {
  if (moved) draw(false);
  fetchMore();
});
