// @ts-nocheck
// The tabs of the right-hand pane. The server builds and updates only the one on show.

import { $, $$ } from "../base/dom.js";
import { send } from "../connection/connection.js";

export function showTab(name) {
  for (const tab of $$("#tabs button")) {
    const panel = $(`#${tab.getAttribute("aria-controls")}`);
    panel.hidden = panel.id !== name;
    tab.ariaSelected = !panel.hidden;
    tab.tabIndex = panel.hidden ? -1 : 0;
  }
  dispatchEvent(new Event("tab-shown"));
  send({ type: "ShowTab", name: name === "views" ? $("#views [name=view]:checked").value : ($(`#${name}`).dataset.shows ?? name) });
}

export function startTabs() {
  const tabs = $$("#tabs button");
  tabs.forEach((tab, i) => {
    tab.addEventListener("click", () => showTab(tab.getAttribute("aria-controls")));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const next = step && tabs.at((i + step) % tabs.length);
      next?.focus();
      next?.click();
    });
  });
}
