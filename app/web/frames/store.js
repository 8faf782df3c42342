// The stills that have been fetched for the present scene, by slider and by value.

import { askAside, onAnswer, onStills, quickestAnswer, unanswered, unsent } from "../connection/connection.js";

/** @import { Message, Still } from "../connection/protocol.js" */

const MOST_VALUES = 120;

/** @type {Map<string, Map<string, Still | null>>} */
const fetched = new Map();
/** @type {{slider: string, since: number} | undefined} */
let asking;
let lastWait = 0;
let lastStride = 1;

/** The server has time for one in so many stops. */
export const affordedStride = () => lastStride;

/** How many seconds stills have lately taken to come. */
export const waitForStills = () => Math.max(lastWait, quickestAnswer());

/** @param {string} slider */
export function stillsOf(slider) {
  if (!fetched.has(slider)) fetched.set(slider, new Map());
  return /** @type {Map<string, Still | null>} */ (fetched.get(slider));
}

/** @type {(message: Message, slider: string) => boolean} */
const moves = (message, slider) => message.type === "Set" && message.key === slider;

/**
 * Whether no edit of anything else is under way, after which a slider's stills would be wrong.
 * @param {string} slider
 */
export const areCurrent = (slider) =>
  unanswered().every((message) => moves(message, slider) || message.type === "SaveWork");

/** @type {(slider: string) => boolean} */
const isEditWaiting = (slider) => unsent().some((message) => !moves(message, slider));

/**
 * Asks for these values, unless others are on their way. Says whether it did.
 * @param {string} slider
 * @param {string[]} values
 */
export function fetchStills(slider, values) {
  // Behind an edit that has yet to leave, they would come for the wrong scene.
  if (asking || isEditWaiting(slider)) return false;
  if (!askAside({ type: "DrawAhead", slider, values: values.slice(0, MOST_VALUES) })) return false;
  asking = { slider, since: performance.now() };
  return true;
}

onAnswer(({ asked, changed, notes }) => {
  if (!("link" in changed || "fragment" in changed || changed.data || changed.axes)) return;
  const isAlone = asked.size > 0 && !(changed.data || changed.axes || changed.on || notes.length);
  for (const slider of fetched.keys()) {
    if (!(isAlone && [...asked.values()].every((message) => moves(message, slider)))) fetched.delete(slider);
  }
});

onStills((stills, stride) => {
  lastStride = stride;
  if (!asking) return;
  for (const [value, still] of Object.entries(stills)) stillsOf(asking.slider).set(value, still);
  lastWait = (lastWait + (performance.now() - asking.since) / 1000) / 2;
  asking = undefined;
});
