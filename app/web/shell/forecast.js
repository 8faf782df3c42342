// Brings the forecast into view, wherever it stands.

import { $, inputs } from "../base/dom.js";
import { showPane } from "./layout.js";
import { showTab } from "./tabs.js";

export function openForecast() {
  showPane(true);
  // A site's form has the forecast already.
  if (!$("#site #forecast")) {
    inputs("#views [value=forecast]")[0].click();
    showTab("views");
  }
  $("#forecast").scrollIntoView({ block: "nearest" });
}
