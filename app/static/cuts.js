// The place x and the time t at which the two plots cut one another.

import { Dial } from "./dial.js";
import { $, symbol, typed } from "./dom.js";
import { roundStep } from "./ladder.js";
import { connected, edit, onAnswer, view } from "./wire.js";

const PLOT_ALONG = { x: "profile", t: "breakthrough" };

/** The part of the axis that lies in the column. */
function reach(key) {
  const [start, end] = view.axes[`${key}_axis`];
  const [low, high] = view.domains[PLOT_ALONG[key]];
  const inside = [Math.max(start, low), Math.min(end, high)];
  return inside[0] < inside[1] ? inside : [low, high];
}

export function startCuts(specs) {
  let doc = null;
  const mark = () => {
    for (const [key, plot] of Object.entries(PLOT_ALONG)) {
      const marker = doc?.get_model_by_name(`${plot}_marker`);
      if (marker) marker.data = { at: [view.values[key]], c: [view.here] };
    }
  };
  connected.then((bokeh) => {
    doc = bokeh;
    mark();
  });

  for (const [key, spec] of Object.entries(specs)) {
    const holder = $(`#cut-${key}`);
    const dial = new Dial();
    dial.describe(spec);
    dial.name.replaceChildren(`${holder.dataset.lead} `, symbol(spec.symbol));
    holder.append(dial.element);
    onAnswer((answer) => {
      if (answer.changed.axes || answer.changed.domains) dial.setRange(reach(key));
      dial.update(answer, view.values);
    });
  }
  onAnswer(mark);

  addEventListener("plot-tap", ({ detail: [key, at] }) => {
    const [low, high] = reach(key);
    const step = roundStep(high - low);
    edit(key, typed(Math.min(high, Math.max(low, Math.round(at / step) * step))));
  });
}
