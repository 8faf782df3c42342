// The model choice and the column of sliders.

import { Choice, InletTable } from "./choice.js";
import { Dial } from "./dial.js";
import { $, $$, element, typed } from "./dom.js";
import { edit, onAnswer, outdated, view } from "./wire.js";

const CONTROLS = { number: Dial, choice: Choice, table: InletTable };
const dials = new Map();

function arrange(specs) {
  const wanted = specs.map((spec) => {
    if (!dials.has(spec.role)) dials.set(spec.role, new CONTROLS[spec.type]());
    const dial = dials.get(spec.role);
    dial.describe(spec);
    if (spec.role === "retardation" && !spec.absent) {
      dial.name.append(element("button", { class: "link", popovertarget: "soil" }, "from soil…"));
    }
    return dial.element;
  });
  const list = $("#dials");
  for (const child of [...list.children]) if (!wanted.includes(child)) child.remove();
  // Moving an element would take the focus from it.
  wanted.forEach((child, i) => list.children[i] === child || list.insertBefore(child, list.children[i]));
}

export function startControls(soilSpecs) {
  $("#models").addEventListener("change", (event) => edit("model", event.target.value));
  const soil = soilSpecs.map((spec) => {
    const dial = new Dial();
    // A bulk density is a mass per volume too, but no concentration.
    dial.describe({ ...spec, keepsDimension: true });
    dial.element.addEventListener("change", () => edit("use_soil"));
    $("#soil-dials").append(dial.element);
    return dial;
  });

  onAnswer((answer) => {
    if (answer.changed.controls) arrange(view.controls);
    for (const spec of view.controls) dials.get(spec.role).update(answer, view.values);
    for (const dial of soil) dial.update(answer, view.values);
    $("#use-soil").textContent = `Use R = ${typed(view.values.soil, 4)}`;
    $("#soil-problem").textContent = answer.errors.use_soil ?? "";
    if (outdated("model")) return;
    const chosen = $$("#models input").find((radio) => radio.value === view.model);
    chosen.checked = true;
    $("#sentence").textContent = chosen.parentElement.title;
  });
}
