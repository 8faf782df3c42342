// The choice of model and the column of sliders.

import { $, inputs } from "../base/dom.js";
import { onAnswer, outdated, send, view } from "../connection/connection.js";
import { chosenLayer, onLayer } from "../plots/layers.js";
import { Choice, TableBox } from "./choice.js";
import { IsothermPlot } from "./isotherm.js";
import { LayerButtons } from "./layers.js";
import { NameControl } from "./name.js";
import { NumberControl } from "./number.js";

/** @import { Caption, View } from "../connection/protocol.js" */

/** @type {Record<string, any>} */
const CONTROLS = {
  number: NumberControl,
  choice: Choice,
  text: NameControl,
  table: TableBox,
  layers: LayerButtons,
  isotherm: IsothermPlot,
};
/** By role. A control outlives a change of model, and so keeps its place and its focus. */
const controls = new Map();

/** @param {View["controls"]} specs */
function arrange(specs) {
  const wanted = specs.map((spec) => {
    if (!controls.has(spec.role)) controls.set(spec.role, new CONTROLS[spec.type](spec));
    controls.get(spec.role).describe(spec);
    return controls.get(spec.role).element;
  });
  const list = $("#parameters");
  for (const child of [...list.children]) if (!wanted.includes(child)) child.remove();
  for (const [i, child] of wanted.entries()) {
    // Moving an element would take the focus from it.
    if (list.children[i] !== child) list.insertBefore(child, list.children[i]);
  }
}

function showChosenLayer() {
  for (const spec of view.controls) {
    if ("layer" in spec && spec.layer) controls.get(spec.role).element.hidden = spec.layer !== chosenLayer();
  }
}

/** @param {Caption} caption */
function showModel({ title, words, own_tab }) {
  for (const radio of inputs("#models input")) radio.checked = radio.value === view.model;
  for (const button of inputs("#chooser button")) button.ariaCurrent = String(button.value === view.model);
  $("#more-models").classList.toggle("chosen", !own_tab);
  $("#more-models span").textContent = own_tab ? "Choose…" : words;
  $("#models").dataset.title = title;
}

/** Its box never changes height, so a long one is set smaller. */
function showStatement() {
  const length = view.statement.length + Math.max(view.boundaries.length - 50, 0);
  $("#sentence span").textContent = view.statement;
  $("#sentence small").textContent = view.boundaries;
  $("#sentence").className = length > 135 ? "longest" : length > 84 ? "long" : "";
}

/** @param {Record<string, Caption>} captions */
export function startControls(captions) {
  /** @type {(text: string) => void} */
  const choose = (text) => send({ type: "ChooseModel", key: "model", text });
  for (const radio of inputs("#models input")) radio.addEventListener("change", () => choose(radio.value));
  for (const button of inputs("#chooser button")) {
    button.addEventListener("click", () => {
      $("#chooser").hidePopover();
      if (button.value !== view.model) choose(button.value);
    });
  }
  onLayer(showChosenLayer);
  onAnswer((update) => {
    // The well's place is set beside the plan view.
    const specs = view.controls.filter(({ key }) => !view.directions.includes(key));
    if (update.changed.controls) {
      arrange(specs);
      showChosenLayer();
    }
    if (update.changed.statement || "boundaries" in update.changed) showStatement();
    for (const spec of specs) controls.get(spec.role).update(update);
    if ((update.changed.model || update.asked.has("model")) && !outdated("model")) showModel(captions[view.model]);
  });
}
