// PageDown and PageUp in the presenter view, which is what a clicker sends.

import { $, $$, origin } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { pause } from "../controls/play.js";

// Which of the page's scenes is on show. A page opens before the first.
let step = -1;

/** Its scenes, and the links that change one value. Those in an answer that is still hidden come after it. */
const scenes = () => $$("#reading :is(a.scene, a[data-text])").filter((link) => !link.closest("details:not([open])"));

/** @param {number} wanted */
function goTo(wanted) {
  const links = scenes();
  pause();
  if (wanted >= links.length) return $("#next").click();
  if (wanted < -1 || (wanted < 0 && !$("#try"))) return $("#previous").click();
  if (wanted < 0) {
    // The lesson's own start. Its verdict stays, since the room has seen it.
    step = -1;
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
    if (link) step = scenes().indexOf(link);
  });
  onAnswer(({ changed }) => {
    if (changed.page) step = -1;
  });
  // A slider that has the focus would take these keys for large steps.
  document.addEventListener(
    "keydown",
    (event) => {
      const direction = { PageDown: 1, PageUp: -1 }[event.key];
      if (!direction || !view.on.includes("present") || origin(event, "textarea")) return;
      event.preventDefault();
      if (!event.repeat) goTo(step + direction);
    },
    true,
  );
}
