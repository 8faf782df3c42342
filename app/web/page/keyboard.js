// The shortcuts, and keeping the focus where the student left it.

import { $, origin } from "../base/dom.js";
import { onAnswer, send, set, view } from "../connection/connection.js";

/** @param {KeyboardEvent} event */
function shortcut(event) {
  // A box has its own uses for Escape and for Undo.
  if (origin(event, "textarea, [type=text]")) return;
  if (event.key === "Escape" && view.on.includes("present") && !$(":popover-open")) set("present", "0");
  if (!(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  send({ type: key === "y" || event.shiftKey ? "Redo" : "Undo" });
}

export function startKeyboard() {
  document.addEventListener("keydown", shortcut);

  // A button that removes itself would drop the focus back to the top of the page.
  /** @type {(HTMLElement | null)[]} */
  let last = [];
  document.addEventListener("focusin", (event) => {
    last = [origin(event, "*"), origin(event, "[role=tabpanel], main")];
  });
  onAnswer(() => {
    const [control, home] = last;
    if (!control || !home || ![control, document.body].some((part) => part === document.activeElement)) return;
    if (control.isConnected && !control.closest("[hidden], :disabled")) return;
    home.tabIndex = -1;
    home.focus({ preventScroll: true });
  });
}
