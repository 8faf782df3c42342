import { startAxes } from "./axes.js";
import { startCompare } from "./compare.js";
import { startControls } from "./controls.js";
import { startCuts } from "./cuts.js";
import { startData } from "./data.js";
import { $ } from "./dom.js";
import { startFigures } from "./figures.js";
import { startFitting } from "./fitting.js";
import { startKeepsake } from "./keepsake.js";
import { startPictures } from "./pictures.js";
import { startPlay } from "./play.js";
import { startReading } from "./reading.js";
import { startShare } from "./share.js";
import { startStatus } from "./status.js";
import { startStrip } from "./strip.js";
import { startSwitches } from "./switches.js";
import { startTabs } from "./tabs.js";
import { startViews } from "./views.js";
import { edit, onAnswer, receive, view } from "./wire.js";

const opening = JSON.parse($("#opening").textContent);

startFigures();
startControls(opening.soil);
startCuts(opening.cuts);
startAxes();
startSwitches();
startStrip();
startPlay();
startStatus();
startTabs();
startReading();
startCompare(opening.cuts);
startViews();
startData(opening.most_bytes);
startFitting(opening.cuts);
startShare();
startPictures();

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-edit]");
  if (button) edit(button.dataset.edit);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && view.on.includes("present") && !$(":popover-open")) edit("present", "0");
  const writing = event.target.matches("textarea, [type=text]");
  if ((event.ctrlKey || event.metaKey) && event.key === "z" && !writing) edit("undo");
});

// A button that removes itself would drop the focus back to the top of the page.
let lastFocused = null;
document.addEventListener("focusin", ({ target }) => (lastFocused = [target, target.closest("[role=tabpanel], main")]));
onAnswer(() => {
  const [control, home] = lastFocused ?? [];
  if (!home || (control.offsetParent && !control.disabled) || ![control, document.body].includes(document.activeElement)) return;
  home.tabIndex = -1;
  home.focus({ preventScroll: true });
});

receive(opening);

// The server never sees a link's fragment, where its bulky keys are.
const openLink = () => location.hash.includes("=") && edit("open", location.search + location.hash);
openLink();
addEventListener("hashchange", openLink);
startKeepsake();
