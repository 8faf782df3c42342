// How sure the answers are: the line beneath the read-out, and the Forecast view.

import { $, element, fillList, inputs, origin, tableRow, withSubscripts } from "../base/dom.js";
import { onAnswer, outdated, send, view } from "../connection/connection.js";
import { openForecast } from "../shell/forecast.js";

/** @import { Forecast } from "../connection/protocol.js" */

export const hasRanges = () => Object.keys(view.ranges).length > 0;

/**
 * @param {string} id
 * @param {[string, string][]} options
 * @param {string} chosen
 */
function showMenu(id, options, chosen) {
  const [menu] = inputs(`#${id}`);
  // To build an open menu again would close it.
  if (menu.dataset.options !== String(options)) {
    menu.dataset.options = String(options);
    menu.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
  }
  menu.value = chosen;
}

/** @param {[string, number]} bar */
function bar([label, share]) {
  const percent = share && share < 0.01 ? "< 1%" : `${Math.round(100 * share)}%`;
  const length = element("span", { class: "bar", style: `--share: ${share}` });
  return tableRow([element("span", {}, ...withSubscripts(label)), length, percent]);
}

/** @param {Forecast} forecast */
function showForecast({ rows, remarks, rankable, ranked, bars, advice, seekable, sought, key, values, verdict }) {
  $("#outlook").replaceChildren(...rows.map((row) => tableRow(row, row[0] ? "td" : "th")));
  $("#remarks").replaceChildren(...withSubscripts(remarks.join(" ")));
  if (!outdated("Rank")) showMenu("ranked", rankable, ranked);
  if (!outdated("Seek")) showMenu("sought", seekable, sought);
  $("#bars").replaceChildren(...bars.map(bar));
  $("#advice").replaceChildren(...withSubscripts(advice));
  $("#sought-verdict").replaceChildren(...withSubscripts(verdict));
  const buttons = values.map(([label, text]) => {
    const button = element("button", {}, `Use ${label}`);
    button.addEventListener("click", () => send({ type: "Enter", key, text }));
    return button;
  });
  $("#sought-values").replaceChildren(...buttons);
}

function showProgress() {
  const [words, share] = view.progress ?? ["", 0];
  for (const part of [$("#spread .progress"), $("#forecast .progress")]) {
    part.classList.toggle("idle", !view.progress);
    $("span", part).textContent = words;
    $("progress", part).setAttribute("value", String(share));
  }
}

export function startForecast() {
  $("#ranked").addEventListener("change", () => send({ type: "Rank", answer: inputs("#ranked")[0].value }));
  $("#sought").addEventListener("change", () => send({ type: "Seek", role: inputs("#sought")[0].value }));
  document.addEventListener("click", (event) => origin(event, ".to-forecast") && openForecast());
  onAnswer(({ changed }) => {
    if (changed.ranges) document.documentElement.classList.toggle("ranges", hasRanges());
    if ("progress" in changed) showProgress();
    if (!("forecast" in changed && view.forecast)) return;
    const { chance, troubles } = view.forecast;
    $("#chance").hidden = !chance;
    $("#chance b").textContent = chance;
    $("#backwards").classList.toggle("needs-limit", !view.values.limit);
    for (const list of ["#spread-problems", "#forecast ul"]) fillList($(list), troubles);
    showForecast(view.forecast);
  });
}
