// PageDown and PageUp in the presenter view, which is what a clicker sends.

import { $, $$, origin } from "../base/dom.js";
import { send, view } from "../connection/connection.js";
import { pause } from "../controls/play.js";
import { leaveForDetour } from "./detour.js";

/** Its scenes, and the links that change one value. Those in an answer that is still hidden come after it. */
const scenes = () => $$("#reading :is(a.scene, a[data-text])").filter((link) => !link.closest("details:not([open])"));

/** @param {Element} [shown] The link whose scene is on show. The mark stays with a page that is left. */
function mark(shown) {
  for (const link of scenes()) link.toggleAttribute("data-shown", link === shown);
}

/** As on a detour, so that one press too many can be taken back. */
function turnOver() {
  if (!view.page.next) return;
  leaveForDetour();
  send({ type: "TurnTo", page: view.page.next });
}

/** @param {number} direction */
function goOn(direction) {
  const links = scenes();
  const step = links.findIndex((link) => link.hasAttribute("data-shown"));
  const wanted = step + direction;
  pause();
  if (wanted >= links.length) return turnOver();
  if (wanted < -1 || (wanted < 0 && !$("#try"))) return $("#previous").click();
  if (wanted < 0) {
    // The lesson's own start. Its verdict stays, since the room has seen it.
    mark();
    return send({ type: "TurnTo", page: view.page.name, variant: view.page.variant });
  }
  // A link that changes one value needs the scene before it, and the changes since.
  const base = links.findLastIndex((link, i) => i <= wanted && link.matches(".scene"));
  for (const link of links.slice(wanted > step ? wanted : Math.max(base, 0), wanted + 1)) link.click();
  if (links[wanted].closest("#try")) return;
  const [{ top }, pane] = [links[wanted].getBoundingClientRect(), $("#reading").getBoundingClientRect()];
  $("#reading").scrollTop += top - pane.top - pane.height / 4;
}

export function startSteps() {
  $("#reading").addEventListener("click", (event) => {
    const link = origin(event, "a.scene, a[data-text]");
    if (link) mark(link);
  });
  // A slider that has the focus would take these keys for large steps.
  document.addEventListener(
    "keydown",
    (event) => {
      const direction = { PageDown: 1, PageUp: -1 }[event.key];
      if (!direction || !view.on.includes("present") || origin(event, "textarea")) return;
      event.preventDefault();
      if (!event.repeat) goOn(direction);
    },
    true,
  );
}
