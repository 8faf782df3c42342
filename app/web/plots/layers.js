// Which layer's controls are shown, and where the layers lie just now.

import { view } from "../connection/connection.js";
import { cursor } from "./cursor.js";

let chosen = 1;
/** @type {((isByHand: boolean) => void)[]} */
const listeners = [];

/** From 1. */
export const chosenLayer = () => Math.min(chosen, view.layers.length);

/** @param {number} number */
export function chooseLayer(number, isByHand = true) {
  chosen = number;
  for (const listener of listeners) listener(isByHand);
}

/** @param {(isByHand: boolean) => void} listener */
export function onLayer(listener) {
  listeners.push(listener);
}

/** The layers, which follow a thumb that is ahead of the scene. The last may end at infinity. */
export function shownLayers() {
  const ends = [0, ...cursor().bottoms.map((bottom) => bottom ?? Infinity)];
  return view.layers.map((layer, i) => ({ ...layer, top: ends[i], bottom: ends[i + 1] }));
}
