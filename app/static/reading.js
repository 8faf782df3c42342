// The tutorial pane.

import { $ } from "./dom.js";
import { showTab } from "./tabs.js";
import { edit, onAnswer } from "./wire.js";

function explain() {
  const chosen = $("#reading [name=prediction]:checked");
  const right = $("#reading [name=prediction][value='1']")?.parentElement;
  right?.classList.add("right");
  const verdicts = { 1: "Your prediction was right.", 0: "Not this time. The marked answer is right." };
  $("#verdict").textContent = verdicts[chosen?.value] ?? "The marked answer is right.";
  $("#explanation").hidden = false;
}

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
    if (link.closest("#try")) explain();
  });
  onAnswer(({ changed: { page } }) => {
    if (!page) return;
    $("#page").value = page.name;
    // Rendered from the tutorial's own files; nothing in it comes from a user or a link.
    article.innerHTML = page.html;
    article.scrollTop = 0;
  });
}
