import { $, origin } from "../base/dom.js";
import { receive, send } from "../connection/connection.js";
import { startControls } from "../controls/controls.js";
import { startCuts } from "../controls/cuts.js";
import { startMore } from "../controls/more.js";
import { startPlay } from "../controls/play.js";
import { startRefused } from "../controls/refused.js";
import { startSwitches } from "../controls/switches.js";
import { startUnits } from "../controls/units.js";
import { startWell } from "../controls/well.js";
import { startBatch } from "../lab/batch.js";
import { startExperiment } from "../lab/experiment.js";
import { startFields } from "../lab/fields.js";
import { startFile } from "../lab/file.js";
import { startFitting } from "../lab/fitting.js";
import { startGrid } from "../lab/grid.js";
import { startRoom } from "../lab/room.js";
import { startWork } from "../lab/work.js";
import { startAxes } from "../plots/axes.js";
import { startCursor } from "../plots/cursor.js";
import { startDepth } from "../plots/depth.js";
import { startFigures } from "../plots/figures.js";
import { startPlan } from "../plots/plan.js";
import { startPictures } from "../share/pictures.js";
import { startProblem } from "../share/problem.js";
import { startShare } from "../share/share.js";
import { startLayout } from "../shell/layout.js";
import { startNotes } from "../shell/notes.js";
import { startStatus } from "../shell/status.js";
import { startTabs } from "../shell/tabs.js";
import { startCloud } from "../soil/cloud.js";
import { startColumn } from "../soil/column.js";
import { startHistogram } from "../soil/histogram.js";
import { startKey } from "../soil/key.js";
import { startTutorial } from "../tutorial/tutorial.js";
import { startCompare } from "../views/compare.js";
import { startForecast } from "../views/forecast.js";
import { startReadout } from "../views/readout.js";
import { startViews } from "../views/views.js";
import { startKeyboard } from "./keyboard.js";
import { startReconnecting } from "./reconnect.js";

/** @import { Command } from "../connection/protocol.js" */

const opening = JSON.parse($("#opening").textContent ?? "");
const { x, y, z, t, limit, porosity } = opening.boxes;

startLayout();
startNotes();
startDepth();
startFigures();
startCursor();
startControls(opening.models);
startCuts({ x, y, z, t });
startReadout(limit);
startRefused();
startUnits();
startAxes();
startSwitches();
startMore();
startColumn();
startCloud();
startHistogram();
startKey();
startPlan();
startWell();
startPlay();
startStatus();
startTabs();
startTutorial();
startCompare({ x, t });
startViews(porosity);
startForecast();
startRoom();
startFields();
startGrid();
startFile(opening.most_bytes);
startExperiment();
startFitting();
startBatch();
startShare();
startProblem();
startPictures();
startKeyboard();

document.addEventListener("click", (event) => {
  const type = /** @type {Command | undefined} */ (origin(event, "button[data-send]")?.dataset.send);
  if (type) send({ type });
});

receive(opening.answer);

// The server never sees a link's fragment, where its bulky keys are.
const openLink = () => location.hash.includes("=") && send({ type: "OpenLink", link: location.search + location.hash });
openLink();
addEventListener("hashchange", openLink);
startWork();
startReconnecting();
