// The walk that belongs to the scene on show. It is fetched once, and then serves the whole time axis.

import { typed } from "../base/dom.js";
import { askAside, connected, onAnswer, onTracks, unanswered, view } from "../connection/connection.js";
import { held, onMove } from "../frames/thumb.js";
import { Walk } from "./walk.js";

/** @import { Tracks } from "../connection/protocol.js" */

// A thumb that has not moved for this long gets a walk of its own, ahead of the scene.
const REST_MS = 35;
// A server that says that it is busy is spared those for this long.
const SPARED_MS = 8000;
// These move only the cuts through the solution.
const CUTS = ["x", "y", "z", "t"];

/**
 * `thumb` is the slider and the value that it was asked for, if it was ahead of the scene.
 * @type {{tracks: Tracks, walk?: Walk, thumb: string} | undefined}
 */
let fetched;
/** @type {{thumb: string, wish: string} | undefined} */
let asking;
// The last wish that was answered, whether with a walk or not.
let answered = "";
let sparedUntil = 0;
/** @type {number | undefined} */
let resting;
/** @type {(() => void)[]} */
const listeners = [];

/** The thumb that is ahead of the scene, if it changes the walk. */
function heldValue() {
  const thumb = held();
  return thumb && !CUTS.includes(thumb.slider) ? { slider: thumb.slider, value: typed(thumb.value) } : undefined;
}

const thumbNow = () => JSON.stringify(heldValue()) ?? "";

/** The time that the soil shows, which follows a thumb at once. It is null for the steady state. */
export function shownTime() {
  const thumb = held();
  return /** @type {number | null} */ (thumb?.slider === "t" ? thumb.value : view.values.t);
}

/** The last walk, or why there is none, and whether that belongs to the curves on show. */
export function lastWalk() {
  const thumb = thumbNow();
  const isCurrent = thumb ? fetched?.thumb === thumb : fetched?.tracks.identity === view.walk;
  return { walk: fetched?.walk, whyNone: fetched?.tracks.why_none ?? "", isCurrent };
}

/** @param {() => void} listener Called whenever the soil may look different. */
export function onWalk(listener) {
  listeners.push(listener);
}

function fetchWalk() {
  const [thumb, { t, histogram }] = [thumbNow(), view.values];
  // A histogram is exact only at the walk's own times, so one that rests gets a walk with its t.
  const isRough = histogram && t !== null && !held() && fetched?.walk && !fetched.tracks.times.includes(t);
  if (asking || resting || !view.walk || (lastWalk().isCurrent && !isRough)) return;
  if (thumb && performance.now() < sparedUntil) return;
  if (!thumb && unanswered().some((edit) => !("key" in edit && CUTS.includes(edit.key)))) return;
  const wish = `${view.walk} ${thumb} ${histogram && t}`;
  if (wish !== answered && askAside({ type: "DrawWalk", ...heldValue() })) asking = { thumb, wish };
  // Tests and benchmarks wait for this.
  document.body.dataset.soil = asking ? "busy" : "ready";
}

function refresh() {
  fetchWalk();
  for (const listener of listeners) listener();
}

onTracks((tracks) => {
  if (!asking) return;
  if (tracks.is_busy) sparedUntil = performance.now() + SPARED_MS;
  if (tracks.identity) fetched = { tracks, walk: tracks.why_none ? undefined : new Walk(tracks), thumb: asking.thumb };
  // A walk for another scene, which came in between, does not answer the wish.
  answered = asking.thumb || !tracks.identity || asking.wish.startsWith(tracks.identity) ? asking.wish : "";
  asking = undefined;
  document.body.dataset.soil = "ready";
  refresh();
});
onAnswer(({ changed }) => {
  if (changed.walk !== undefined && fetched && fetched.tracks.identity !== changed.walk && !held()) fetched.thumb = "";
  if (changed.walk !== undefined) answered = "";
  refresh();
});
onMove(() => {
  clearTimeout(resting);
  resting = undefined;
  if (heldValue()) {
    resting = setTimeout(() => {
      resting = undefined;
      fetchWalk();
    }, REST_MS);
  }
  refresh();
});
connected.then(fetchWalk);
