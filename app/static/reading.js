// The tutorial pane.

import { $ } from "./dom.js";
import { showTab } from "./tabs.js";
import { edit, onAnswer } from "./wire.js";

export function startReading() {
  const article = $("#reading");
  $("#page").addEventListener("change", (event) => edit("page", event.target.value));
  $("aside").addEventListener("click", (event) => {
    const link = event.target.closest("a[data-page], a.scene");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if ($("#tutorial").hidden) showTab("tutorial");
    if (link.dataset.page) edit("page", link.dataset.page);
    else edit("set_scene", link.getAttribute("href"));
  });
  onAnswer(({ changed: { page } }) => {
    if (!page) return;
    $("#page").value = page.name;
    // Rendered from the tutorial's own files; nothing in it comes from a user or a link.
    article.innerHTML = page.html;
    article.scrollTop = 0;
  });
}
