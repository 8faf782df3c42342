// One quantity: a number box, a slider, and a line that explains it or says what is wrong.
// If it is given by a relation, that relation's inputs stand in place of its slider.

import { element, symbol, typed, typedRange, withSubscripts } from "../base/dom.js";
import { outdated, send, set, view } from "../connection/connection.js";
import { around, nearest, sliderSteps } from "../frames/stops.js";
import { approach, leave, move, release } from "../frames/thumb.js";
import { showNotes } from "../shell/notes.js";

/** @import { Update } from "../connection/connection.js" */
/** @import { NumberSpec, RefusedEntry, Span } from "../connection/protocol.js" */

const BOX_CHARACTERS = 8;
let count = 0;

/**
 * The whole number if the box has room for it, and otherwise four digits.
 * @param {number | null} value
 */
function sensible(value) {
  if (value === null || typed(value).length <= BOX_CHARACTERS) return typed(value);
  const short = typed(value, Math.abs(value) >= 1e3 && Math.abs(value) < 1e6 ? 6 : 4);
  return short.length <= BOX_CHARACTERS
    ? short
    : value.toExponential(Math.abs(value) < 1e-9 || value < 0 ? 2 : 3).replace("e+", "e");
}

export class NumberControl {
  /** @type {(number | null)[]} */
  stops = [0];
  /** @type {NumberControl[]} */
  inputs = [];
  /** @type {number | null | undefined} */
  value = undefined;
  /**
   * The range that it has in place of one value.
   * @type {Span | undefined}
   */
  ends = undefined;
  typing = false;
  /**
   * What was typed for this quantity and is not in force.
   * @type {RefusedEntry | undefined}
   */
  refused = undefined;

  /** @param {NumberSpec} spec */
  constructor(spec) {
    const note = `note-${++count}`;
    this.spec = spec;
    this.name = element("span", { class: "name" });
    this.dimension = element("span", { class: "dimension" });
    this.note = element("p", { class: "note", id: note });
    this.problem = element("p", { class: "problem", role: "alert", id: `${note}-problem` });
    this.slider = element("input", { type: "range", min: 0, "aria-describedby": note });
    this.box = element("input", {
      type: "text",
      autocomplete: "off",
      spellcheck: "false",
      "aria-describedby": `${note} ${this.problem.id}`,
    });
    this.way = element("select");
    this.label = element("span");
    this.from = element("span", { class: "from" }, element("span", { "aria-hidden": "true" }, "from…"), this.way);
    this.free = element("button", { class: "link free" }, "fixed");
    this.name.append(this.label, this.free);
    this.given = element("div", { class: "given" });
    const parts = [this.name, this.box, this.dimension, this.slider, this.note, this.given, this.problem];
    this.element = element("div", { class: "control" }, ...parts);
    this.listen();
    this.describe(spec);
  }

  listen() {
    this.listenToSlider();
    this.way.addEventListener("change", () => set(`${this.spec.role}_from`, this.way.value));
    this.free.addEventListener("click", () => send({ type: "FreeParameter", role: this.spec.role }));
    this.box.addEventListener("input", () => {
      this.typing = true;
    });
    this.box.addEventListener("change", () => this.enter());
    this.box.addEventListener("blur", () => {
      this.typing = false;
    });
    this.box.addEventListener("keydown", ({ key }) => {
      // A browser reports no change for the same text again.
      if (key === "Enter" && (this.refused || this.typing)) this.enter();
      if (key !== "Escape") return;
      if (this.refused) send({ type: "Withdraw", key: this.spec.key });
      [this.typing, this.refused] = [false, undefined];
      this.complain("");
      this.show(this.value ?? null);
    });
  }

  listenToSlider() {
    const { slider } = this;
    const thumb = (index = slider.valueAsNumber) => ({ slider: this.spec.key, stops: this.stops, index });
    let isKeyDown = false;
    slider.addEventListener("input", () => {
      [this.typing, this.refused] = [false, undefined];
      this.complain("");
      this.show(this.stops[slider.valueAsNumber]);
      move(thumb());
    });
    // A key that is held down reports a change at every step.
    slider.addEventListener("change", () => isKeyDown || release());
    slider.addEventListener("keydown", () => (isKeyDown = true));
    for (const type of ["keyup", "pointerup", "pointercancel", "blur"]) {
      slider.addEventListener(type, () => {
        isKeyDown = false;
        release();
      });
    }
    // A press away from the thumb brings it there.
    slider.addEventListener("pointermove", ({ buttons, offsetX }) => {
      const share = Math.min(Math.max(offsetX / slider.offsetWidth, 0), 1);
      if (!buttons && !slider.disabled) approach(thumb(Math.round(share * (this.stops.length - 1))));
    });
    slider.addEventListener("pointerdown", () => approach(thumb(), 0));
    slider.addEventListener("focus", () => slider.matches(":focus-visible") && approach(thumb()));
    for (const type of ["pointerleave", "blur"]) slider.addEventListener(type, leave);
  }

  edit() {
    this.box.focus();
    this.box.select();
  }

  enter() {
    this.typing = false;
    send({ type: "Enter", key: this.spec.key, text: this.box.value });
  }

  /** @param {NumberSpec} spec */
  describe(spec) {
    const sameInputs = String(this.inputs.map((input) => input.spec.key)) === String(spec.inputs.map(({ key }) => key));
    this.spec = spec;
    this.value = undefined;
    const isFreed = !spec.absent && document.activeElement === this.free;
    this.label.replaceChildren(symbol(spec.symbol), element("span", {}, spec.short || spec.label));
    this.note.replaceChildren(...withSubscripts(spec.absent || spec.formula || spec.doc));
    this.element.dataset.key = spec.key;
    this.element.title = spec.absent;
    this.element.classList.toggle("absent", Boolean(spec.absent));
    this.element.classList.toggle("of-part", spec.of_part);
    this.element.classList.toggle("derived", spec.inputs.length > 0);
    this.slider.disabled = this.box.disabled = Boolean(spec.absent);
    this.free.hidden = !spec.absent;
    if (isFreed) queueMicrotask(() => this.edit());
    const name = `${spec.label} ${spec.symbol.replace("_", "")}`;
    this.free.ariaLabel = `Go to a model with ${spec.label.toLowerCase()}`;
    this.slider.ariaLabel = name;
    this.box.ariaLabel = `${name}, value`;
    if (spec.range) this.setRange(spec.range);

    if (!spec.ways.length) this.from.remove();
    else if (!this.from.parentElement) this.name.append(this.from);
    this.way.ariaLabel = `Calculate ${spec.label.toLowerCase()}`;
    const ways = spec.ways.map(([word, caption]) => new Option(`Calculate from ${caption}`, word));
    this.way.replaceChildren(new Option("Enter it directly", "direct"), ...ways);
    if (sameInputs) return;
    this.inputs = spec.inputs.map((input, i) => new NumberControl({ ...input, range: i ? null : input.range }));
    for (const input of this.inputs) {
      input.name.title = input.spec.doc;
      if (!input.spec.range) input.slider.remove();
    }
    this.given.replaceChildren(...this.inputs.map((input) => input.element));
  }

  /** @param {Span} range */
  setRange(range) {
    this.stops = sliderSteps({ ...this.spec, range, none_means: this.spec.range && this.spec.none_means });
    this.slider.max = String(this.stops.length - 1);
  }

  /**
   * The box shows the true value. Only the thumb is confined to the slider's range.
   * @param {number | null} value
   */
  show(value) {
    this.value = value;
    // The range follows once the server has the new value.
    const ends = value === view.values[this.spec.key] ? this.ends : undefined;
    /** @type {(at: number | null) => string} */
    const share = (at) => String(nearest(this.stops, at) / Math.max(1, this.stops.length - 1));
    this.slider.value = String(nearest(this.stops, value));
    this.slider.ariaValueText = value === null ? this.spec.none_means : sensible(value);
    this.slider.style.setProperty("--filled", share(value));
    if (this.ends || this.element.matches(".ranged")) {
      this.element.classList.toggle("ranged", Boolean(this.ends));
      this.slider.style.setProperty("--from", share(ends?.[0] ?? value));
      this.slider.style.setProperty("--to", share(ends?.[1] ?? value));
    }
    if (this.typing) return;
    const refused = this.spec.absent ? undefined : this.refused?.text;
    const single = value === null && this.box.placeholder ? "" : sensible(value);
    this.box.value = refused ?? (ends ? typedRange(ends) : single);
    if (ends)
      this.box.title = `From 5% to 95%. The curve is for ${typed(value, 4)}. Type one value to remove the range.`;
    else this.box.title = sensible(value) === typed(value) ? "" : typed(value, 12);
  }

  /** @param {string} message */
  complain(message) {
    this.problem.textContent = message;
    this.box.ariaInvalid = String(Boolean(message));
  }

  /** @param {Update} update */
  update(update) {
    const { key, role, dimension, range, log } = this.spec;
    const unit = view.dimensions[dimension] || "–";
    if (this.dimension.title !== unit) {
      this.dimension.title = unit;
      this.dimension.textContent = unit.replace(")/(", ")/\n(");
      this.dimension.classList.toggle("long", unit.length > 6);
      this.dimension.classList.toggle("longest", unit.length > 12);
    }
    for (const input of this.inputs) input.update(update);
    if (!outdated(`${role}_from`) && this.way.value !== this.spec.way) this.way.value = this.spec.way;
    if (this.spec.ways.length && update.errors[`${role}_from`]) showNotes([update.errors[`${role}_from`]]);
    if (outdated(key)) return;
    const value = view.values[key];
    const refused = view.refused.find((entry) => entry.role === role);
    const ends = view.ranges[key];
    const isConcerned = update.asked.has(key) || value !== this.value || ends !== this.ends;
    // To write the same values again would make the browser style the page anew.
    if (!isConcerned && refused === this.refused) return;
    [this.refused, this.ends] = [refused, ends];
    this.complain(refused?.why ?? update.errors[key] ?? "");
    if (range && value !== this.value) this.setRange(around(value, { range, log }));
    this.show(value);
  }
}
