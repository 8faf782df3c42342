// A button for each layer. Only the chosen layer's controls are shown.

import { $, element } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { chooseLayer, chosenLayer, onLayer } from "../plots/layers.js";

/** @import { Update } from "../connection/connection.js" */

export class LayerButtons {
  element = element("div", { class: "layer-buttons", role: "group", "aria-label": "Layer whose values are shown" });

  constructor() {
    onLayer((isByHand) => {
      this.mark();
      // On a phone the page itself scrolls, and would take the soil from under the finger.
      const column = $("#controls");
      if (isByHand && this.element.isConnected)
        column.scrollBy(
          0,
          this.element.getBoundingClientRect().top - $("#sentence").getBoundingClientRect().bottom - 4,
        );
    });
  }

  describe() {}

  /** @param {Update} update */
  update({ changed, asked }) {
    const { children } = this.element;
    if (!changed.layers && children.length === view.layers.length) return;
    const before = children.length;
    while (children.length > view.layers.length) children[children.length - 1].remove();
    for (const [i, { name, colour }] of view.layers.entries()) {
      if (!children[i]) this.element.appendChild(element("button")).addEventListener("click", () => chooseLayer(i + 1));
      children[i].textContent = name;
      children[i].setAttribute("style", `--colour: ${colour}`);
    }
    if (asked.has("layers") && before < children.length) chooseLayer(before + 1, false);
    this.mark();
  }

  mark() {
    for (const [i, button] of [...this.element.children].entries())
      button.ariaPressed = String(i + 1 === chosenLayer());
  }
}
