// The controls that are not numbers: a choice of words, and the table of inlet values.

import { element } from "../base/dom.js";
import { outdated, send, set, view } from "../connection/connection.js";

/** @import { Update } from "../connection/connection.js" */
/** @import { ChoiceSpec } from "../connection/protocol.js" */

export class Choice {
  key = "";
  name = element("span", { class: "name" });
  select = element("select");
  note = element("p", { class: "note" });
  problem = element("p", { class: "problem", role: "alert" });
  element = element("div", { class: "control choice" }, this.name, this.select, this.note, this.problem);

  constructor() {
    this.select.addEventListener("change", () => set(this.key, this.select.value));
    this.select.addEventListener("blur", () => this.problem.replaceChildren());
  }

  /** @param {ChoiceSpec} spec */
  describe({ key, label, doc, options }) {
    this.key = this.element.dataset.key = key;
    this.name.textContent = this.select.ariaLabel = label;
    this.note.textContent = doc;
    this.select.replaceChildren(...options.map(([value, caption]) => new Option(caption, value)));
  }

  /** @param {Update} update */
  update({ asked, errors }) {
    if (outdated(this.key)) return;
    if (asked.size) this.problem.textContent = errors[this.key] ?? "";
    if (this.select.value !== view.values[this.key]) this.select.value = view.values[this.key];
  }
}

export class InletTable {
  text = element("textarea", { rows: 5, spellcheck: "false", "aria-label": "Inlet table" });
  problem = element("p", { class: "problem", role: "alert" });
  apply = element("button", { class: "link" }, "Apply");
  element = element(
    "div",
    { class: "control table", "data-key": "table" },
    element("span", { class: "name" }, "Time and concentration"),
    this.apply,
    this.text,
    element("p", { class: "note" }, "Type one pair to a line, or paste two columns."),
    this.problem,
  );

  constructor() {
    const submit = () => send({ type: "SetTable", text: this.text.value });
    this.text.addEventListener("change", submit);
    this.text.addEventListener("paste", () => setTimeout(submit));
    this.apply.addEventListener("click", submit);
  }

  describe() {}

  /** @param {Update} update */
  update({ changed, asked }) {
    const { why = "", text = "" } = view.refused.find(({ role }) => role === "table") ?? {};
    const isWithdrawn = this.problem.textContent && !why;
    // What the user typed stays as typed, also when it was refused.
    if (!asked.has("SetTable") && !why && (isWithdrawn || "table" in changed)) this.text.value = view.table;
    // A link's table may have been refused before there was a box to hold it.
    if (why && !this.problem.textContent && !asked.has("SetTable")) this.text.value = text;
    if (this.problem.textContent !== why) this.problem.textContent = why;
  }
}
