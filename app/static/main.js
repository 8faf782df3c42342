import { startAxes } from "./axes.js";
import { startControls } from "./controls.js";
import { startCuts } from "./cuts.js";
import { startData } from "./data.js";
import { startFitting } from "./fitting.js";
import { $ } from "./dom.js";
import { startReading } from "./reading.js";
import { startStatus } from "./status.js";
import { startTabs } from "./tabs.js";
import { edit, receive } from "./wire.js";

const opening = JSON.parse($("#opening").textContent);

startControls(opening.soil);
startCuts(opening.cuts);
startAxes();
startReading();
startStatus();
startTabs();
startData(opening.most_bytes);
startFitting(opening.cuts);
document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-edit]");
  if (button) edit(button.dataset.edit);
});
document.addEventListener("keydown", (event) => {
  const writing = event.target.matches("textarea, [type=text]");
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !writing) edit("undo");
});

receive(opening);

// The server never sees a link's fragment, where its bulky keys are.
const openLink = () => location.hash.includes("=") && edit("open", location.search + location.hash);
openLink();
addEventListener("hashchange", openLink);
