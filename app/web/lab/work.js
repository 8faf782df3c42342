// The work file: saved by the student, and kept by the tab so that Back and a reload lose nothing.

import { $, $$, download } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { flushLink, navigationType } from "../shell/status.js";
import { showTab } from "../shell/tabs.js";

const WORK = "solute-lab-work";
// These change the work. A change of the scene alone is kept by the address.
const CHANGES = /^(Describe|Choose(Free|Method)|Undo|Redo|SetUnits|Sign|UseTracer|ForgetColumn|ConfirmHeld)/;
// Well within what a server takes in one message.
const PIECE = 2 * 2 ** 20;

/** Where this entry of the history keeps its work. */
let key = "";
/** @type {((error: string | undefined) => void) | undefined} */
let pieceAnswered;

function markEntry() {
  key = `${WORK}-${Math.random().toString(36).slice(2)}`;
  history.replaceState({ work: key }, "");
}

/** @param {boolean} isLost */
function warnOfLoss(isLost) {
  for (const warning of $$(".not-kept")) warning.hidden = !isLost;
}

/** @param {string} text */
function keep(text) {
  // A reload takes the scene from the address, which must not be older than the work.
  flushLink();
  try {
    sessionStorage.removeItem(key);
    if (text) sessionStorage.setItem(key, text);
    warnOfLoss(false);
  } catch {
    // Storage is switched off, or this is more than its quota of about 5 MB.
    warnOfLoss(true);
  }
}

function restore() {
  const isReturn = ["reload", "back_forward"].includes(navigationType());
  // An entry with no mark is from a release that kept one work for the whole tab.
  const from = isReturn ? (history.state?.work ?? WORK) : "";
  if (isReturn && history.state?.work) key = from;
  else markEntry();
  const text = from && sessionStorage.getItem(from);
  if (!text) return;
  if (sessionStorage.getItem(`${from}-was-open`)) showTab("data");
  send({ type: "OpenWork", text, with_scene: false });
}

/**
 * Resolves to why the server did not take it, if it refused a piece.
 * @param {string} text
 */
export async function openWork(text) {
  let [pieces, start] = [0, 0];
  while (text.length - start > PIECE) {
    // A character beyond the basic plane has two halves, which must stay together.
    const end = start + PIECE - Number((text.codePointAt(start + PIECE - 1) ?? 0) > 0xffff);
    send({ type: "WorkPiece", index: pieces++, text: text.slice(start, end) });
    const error = await new Promise((resolve) => (pieceAnswered = resolve));
    if (error) return error;
    start = end;
  }
  send({ type: "OpenWork", text: text.slice(start), with_scene: true, pieces });
}

const hasWork = () => Boolean(view.data.count || view.batch || view.site);

export function startWork() {
  const save = () =>
    hasWork() && !view.data.reading && !view.site?.is_reading && send({ type: "SaveWork", key: "tab" });
  let [hadWork, obstacle] = [false, view.fit_setup?.obstacle];
  $("#save-work").addEventListener("click", () => send({ type: "SaveWork", key: "file" }));
  onAnswer(({ changed, asked, downloads, errors }) => {
    if (asked.has("WorkPiece")) pieceAnswered?.(errors.WorkPiece);
    if (downloads["SaveWork.file"]) download("solute-lab-work.json", downloads["SaveWork.file"]);
    if (downloads["SaveWork.tab"]) keep(downloads["SaveWork.tab"]);
    if ((hadWork && !hasWork()) || errors["SaveWork.tab"]) keep("");
    if (errors["SaveWork.tab"]) warnOfLoss(true);
    const isNew =
      ["data", "batch", "result", "site", "site_form"].some((part) => part in changed) ||
      obstacle !== view.fit_setup?.obstacle;
    if (isNew || [...asked.keys()].some((subject) => CHANGES.test(subject))) save();
    [hadWork, obstacle] = [hasWork(), view.fit_setup?.obstacle];
  });
  // A page that Back brings out of the browser's cache has lost its connection.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  // Links that differ only after their # share a page, but each has an entry of its own.
  addEventListener("popstate", ({ state }) => {
    if (state?.work && state.work !== key) return location.reload();
    if (state?.work) return;
    markEntry();
    save();
  });
  try {
    restore();
    addEventListener("pagehide", () => sessionStorage.setItem(`${key}-was-open`, $("#data").hidden ? "" : "1"));
  } catch {
    // Storage is switched off.
  }
}
