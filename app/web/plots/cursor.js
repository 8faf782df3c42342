// The dot at x and t on both plots. During a drag it belongs to the still that is shown.

import { connected, onAnswer, view } from "../connection/connection.js";
import { model } from "./figures.js";

/** @import { Still } from "../connection/protocol.js" */

/** @type {Still | undefined} */
let ahead;
/** @type {(() => void)[]} */
const listeners = [];

/** @returns {Omit<Still, "curves">} */
export function cursor() {
  const { values, here, c_factor, time_factor, domains } = view;
  const { x, y, z, t } = values;
  const { isotherm } = view;
  const plan = { well: { y, z }, contours: null, lacks_plan: false };
  const ends = { outlet: domains.profile[1], bottoms: view.layers.map(({ bottom }) => bottom) };
  return ahead ?? { isotherm, x, t, here, c_factor, time_factor, ...ends, ...plan };
}

/** @param {() => void} listener Called whenever the cursor may have moved. */
export function onCursor(listener) {
  listeners.push(listener);
}

function mark() {
  const { x, t, here, time_factor } = cursor();
  // The steady state is nowhere on the time axis.
  for (const [plot, at] of Object.entries({ profile: x, breakthrough: (t ?? Number.NaN) * time_factor })) {
    const marker = model(`${plot}_marker`);
    if (marker) marker.data = { at: [at], c: [here ?? Number.NaN] };
  }
  for (const listener of listeners) listener();
}

/** @param {Still | undefined} still */
export function moveCursor(still) {
  ahead = still;
  mark();
}

export function startCursor() {
  connected.then(mark);
  onAnswer(mark);
}
