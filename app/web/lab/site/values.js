// The boxes of a site's model. They set the scene's own values, and stay empty until somebody gives one.

import { $, element } from "../../base/dom.js";
import { outdated, send, set } from "../../connection/connection.js";
import { NumberControl } from "../../controls/number.js";
import { fillOptions } from "../fields.js";

/** @import { Update } from "../../connection/connection.js" */
/** @import { NumberSpec, SiteBox, SiteGroup } from "../../connection/protocol.js" */

/** A number box with no slider. */
export class PlainBox extends NumberControl {
  /** @param {NumberSpec} spec */
  constructor(spec) {
    super({ ...spec, range: null });
    this.slider.remove();
    this.note.hidden = true;
    this.name.title = spec.doc;
  }
}

class SiteValue extends PlainBox {
  /** @param {SiteBox} described */
  constructor(described) {
    super(described.spec);
    const { spec, frees } = described;
    this.described = described;
    this.box.ariaLabel = `${spec.label} at the site`;
    this.tick = element("input", { type: "checkbox", "aria-label": `Fit the site’s ${spec.label.toLowerCase()}` });
    Object.assign(this.tick, { name: `free ${frees}` }).dataset.message = "DescribeSite";
    if (frees) this.dimension.after(element("label", { class: "tick" }, this.tick, "fit"));
  }

  /** A value that is typed is known, and so is not fitted. */
  enter() {
    if (!this.box.value.trim() && !this.described.is_given) {
      this.typing = false;
      if (this.refused) send({ type: "Withdraw", key: this.spec.key });
      return;
    }
    super.enter();
    if (this.tick.checked) send({ type: "DescribeSite", key: this.tick.name, text: "0" });
  }

  /** @param {number | null} value */
  show(value) {
    const { is_given, is_free } = this.described;
    this.box.placeholder = is_given ? "" : is_free ? "to be fitted" : "needed";
    super.show(value);
    if (!(is_given || this.typing || this.refused)) Object.assign(this.box, { value: "", title: "" });
  }

  /** @param {SiteBox} described */
  follow(described) {
    this.described = described;
    if (!outdated(`DescribeSite.${this.tick.name}`)) this.tick.checked = described.is_free;
    if (this.value !== undefined && !outdated(this.spec.key)) this.show(this.value);
  }
}

/** @type {Map<string, SiteValue>} */
const boxes = new Map();

/** @param {SiteGroup} group */
function section({ heading, key, ways, boxes: own }) {
  const title = element("h3", {}, heading);
  if (key) {
    const menu = element("select", { "data-key": key, "aria-label": `${heading} at the site` });
    menu.addEventListener("change", () => set(key, menu.value));
    fillOptions(menu, ways, "");
    title.append(menu);
  }
  for (const described of own) boxes.set(described.spec.key, new SiteValue(described));
  return element("section", {}, title, ...own.map(({ spec }) => boxes.get(spec.key)?.element ?? ""));
}

/**
 * @param {SiteGroup[]} groups
 * @param {Update} update
 */
export function showValues(groups, update) {
  const place = $("#site-values");
  const shape = JSON.stringify(groups.map(({ boxes: own }) => own.map(({ spec, frees }) => [spec.key, frees])));
  if (place.dataset.shape !== shape) {
    const focused = document.activeElement?.closest("#site-values select")?.getAttribute("data-key");
    place.dataset.shape = shape;
    boxes.clear();
    place.replaceChildren(...groups.map(section));
    if (focused) $(`select[data-key=${focused}]`, place).focus();
  }
  for (const { key, way, boxes: own } of groups) {
    if (key && !outdated(key)) Object.assign($(`select[data-key=${key}]`, place), { value: way });
    for (const described of own) {
      boxes.get(described.spec.key)?.follow(described);
      boxes.get(described.spec.key)?.update(update);
    }
  }
}
