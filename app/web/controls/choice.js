// The controls that are not numbers: a choice of words, and a table.

import { element } from "../base/dom.js";
import { outdated, send, set, view } from "../connection/connection.js";

/** @import { Update } from "../connection/connection.js" */
/** @import { ChoiceSpec, TableSpec } from "../connection/protocol.js" */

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

/** The name of each table's box, its heading, and what stands beneath it. */
const TABLES = {
  table: ["Inlet table", "Time and concentration", "Type one pair to a line, or paste two columns."],
  initial_profile: [
    "Initial profile",
    "Measured initial profile",
    "Paste depths, or ranges such as 0–30, and the concentrations in the pore water. The last value holds further down.",
  ],
};

export class TableBox {
  problem = element("p", { class: "problem", role: "alert" });
  apply = element("button", { class: "link" }, "Apply");
  /** @type {string | undefined} The text that was last sent, until anything else is edited. */
  sent;

  /** @param {TableSpec} spec */
  constructor({ key }) {
    this.key = /** @type {keyof typeof TABLES} */ (key);
    const [name, heading, note] = TABLES[this.key];
    this.text = element("textarea", { rows: key === "table" ? 5 : 2, spellcheck: "false", "aria-label": name });
    const parts = [this.apply, this.text, element("p", { class: "note" }, note), this.problem];
    this.element = element(
      "div",
      { class: "control table", "data-key": key },
      element("span", { class: "name" }, heading),
      ...parts,
    );
    // A paste, leaving the box and Apply all submit it, and a second answer would clear the first one's notes.
    const submit = () => {
      if (this.sent !== this.text.value) send({ type: "SetTable", text: this.text.value, table: key });
      this.sent = this.text.value;
    };
    this.text.addEventListener("change", submit);
    this.text.addEventListener("paste", () => setTimeout(submit));
    this.apply.addEventListener("click", submit);
  }

  /** It may have changed while the box was away. */
  describe() {
    if (!this.element.isConnected && !this.problem.textContent) this.text.value = view[this.key];
  }

  /** @param {Update} update */
  update({ changed, asked }) {
    const { why = "", text = "" } = view.refused.find(({ role }) => role === this.key) ?? {};
    if ([...asked.keys()].some((subject) => subject !== "SetTable")) this.sent = undefined;
    const isWithdrawn = this.problem.textContent && !why;
    // What the user typed stays as typed, also when it was refused.
    if (!asked.has("SetTable") && !why && (isWithdrawn || this.key in changed)) this.text.value = view[this.key];
    // A link's table may have been refused before there was a box to hold it.
    if (why && !this.problem.textContent && !asked.has("SetTable")) this.text.value = text;
    if (this.problem.textContent !== why) this.problem.textContent = why;
  }
}
