// Notes on what had to give way, in a corner of the page.

import { $, asSentence, element } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";

const READING_MS = 6000;
/** The messages after which old notes no longer apply. */
const NEW_SCENE = ["model", "TakeOffer", "SetTable", "Reset", "SetScene", "TurnTo", "RestorePin", "Undo"];
let expires = Infinity;
/** @type {string[]} */
let shown = [];

/** @param {string[]} notes */
export function showNotes(notes) {
  $("#notes").hidden = !notes.length;
  $("#notes ul").replaceChildren(...notes.map((note) => element("li", {}, ...asSentence(note))));
  [shown, expires] = [notes, performance.now() + READING_MS];
}

export function startNotes() {
  $("#dismiss").addEventListener("click", () => showNotes([]));
  onAnswer(({ asked, changed, notes, unasked }) => {
    if ("offer" in changed) Object.assign($("#offer"), { hidden: !view.offer, textContent: view.offer });
    const movedOn = asked.size > 0 && performance.now() > expires && !view.offer;
    // What a worker adds belongs to the same edit as the notes that are still being read.
    if (unasked && notes.length) showNotes([...new Set([...shown, ...notes])]);
    else if (
      notes.length ||
      movedOn ||
      asked.get("t")?.type === "Enter" ||
      NEW_SCENE.some((subject) => asked.has(subject))
    )
      showNotes(notes);
    // What was wrong with a link stays until it is dismissed.
    if (notes.length && (!asked.size || asked.has("OpenLink"))) expires = Infinity;
    if ($("#notes").hidden) expires = Infinity;
  });
}
