// Pinned curves, overlays and species: the legend, the Compare tab, and reading them all under the cursor.

import { $, $$, element, symbol, typed, withSubscripts } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { interpolate, model } from "../plots/figures.js";
import { showNotes } from "../shell/notes.js";

/** @import { LegendEntry, Message, NumberSpec } from "../connection/protocol.js" */

const SVG = "http://www.w3.org/2000/svg";

/** @type {() => LegendEntry} */
const now = () => ({
  key: "now",
  label: view.live_label || "Now",
  colour: "#0b6fa4",
  dash: [],
  species: view.species ? Number(view.values.species) : null,
  pin: null,
  is_measured: false,
});
/** @type {(entry: LegendEntry) => boolean} */
const isPin = ({ pin }) => pin !== null;

/** The species keep their order, whichever of them is the live one. */
function entries() {
  const all = [now(), ...view.legend];
  const species = all.filter((entry) => entry.species !== null).sort((a, b) => Number(a.species) - Number(b.species));
  return [...species, ...all.filter((entry) => !species.includes(entry))];
}

/**
 * With its layer's number, also if it has a subscript of its own.
 * @param {NumberSpec} spec
 */
export const numberedSymbol = ({ symbol: sign, layer }) => (layer && !/\d$/.test(sign) ? `${sign}${layer}` : sign);

/** Every curve on the plots, with its label as plain text. */
export function curves() {
  return entries().map((entry) => ({
    ...entry,
    text: (isPin(entry) ? `${entry.key}: ` : "") + entry.label.replaceAll("_", ""),
  }));
}

/** @param {{colour: string, dash: number[]}} style */
export function swatch({ colour, dash }) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("class", "swatch");
  svg.setAttribute("viewBox", "0 0 36 8");
  svg.ariaHidden = "true";
  const line = svg.appendChild(document.createElementNS(SVG, "path"));
  const look = { d: "M0 4h36", stroke: colour, "stroke-width": "3", "stroke-dasharray": dash.join(" ") };
  for (const [name, value] of Object.entries(look)) line.setAttribute(name, value);
  return svg;
}

/**
 * @param {Node | string} content
 * @param {Message} message
 * @param {Record<string, string>} attributes
 */
function button(content, message, attributes) {
  const made = element("button", attributes, content);
  made.addEventListener("click", () => send(message));
  return made;
}

/**
 * @param {LegendEntry} entry
 * @param {(key: number) => Node[]} pinButtons
 */
function row(entry, pinButtons) {
  const label = element("span");
  if (isPin(entry)) return [element("b", {}, `${entry.key}`), label, ...pinButtons(Number(entry.key))];
  if (entry.species === null) return [label];
  const look = { class: "follow", title: "Give the answers for this curve", "aria-pressed": `${entry.key === "now"}` };
  return [button(label, { type: "Set", key: "species", text: `${entry.species}` }, look)];
}

/**
 * Labels change at every step of a drag, but buttons must stay to keep their focus.
 * @param {HTMLElement} list
 * @param {LegendEntry[]} shown
 * @param {(key: number) => Node[]} pinButtons
 */
function showList(list, shown, pinButtons) {
  const keys = `${shown.map(({ key }) => key)} ${Boolean(view.species)}`;
  if (list.dataset.keys !== keys) {
    const wasFollowing = list.contains(document.activeElement) && document.activeElement?.matches(".follow");
    list.dataset.keys = keys;
    list.replaceChildren(...shown.map((entry) => element("li", {}, swatch(entry), ...row(entry, pinButtons))));
    if (wasFollowing) $("[aria-pressed=true]", list)?.focus();
  }
  for (const [i, { label }] of shown.entries()) $("span", list.children[i]).replaceChildren(...withSubscripts(label));
}

/**
 * A value read off a drawn line, to no more digits than the line is good for.
 * @param {string} plot
 * @param {number} c
 */
function reading(plot, c) {
  const [low, high] = view.axes[plot === "profile" ? "cx_axis" : "ct_axis"];
  if (view.on.includes("log")) return c < low ? `< ${typed(low, 2)}` : `= ${typed(c, 2)}`;
  const step = 10 ** Math.floor(Math.log10(high - low) - 3);
  return Math.abs(c) < step / 2 ? "≈ 0" : `= ${typed(Math.round(c / step) * step, 4)}`;
}

/**
 * @param {string} plot
 * @param {number} along
 */
function read(plot, along) {
  const coordinate = plot === "profile" ? "x" : "t";
  const live = model(plot).data;
  /** @type {Record<string, number | null>} */
  const values = { now: interpolate(live[coordinate], live.c, along) };
  for (const layer of ["pins", "overlays"]) {
    const { key = [], xs, ys } = model(`${plot}_${layer}`)?.data ?? {};
    for (const [i, name] of key.entries()) values[name] = interpolate(xs[i], ys[i], along);
  }
  const level = view.on.includes("relative") ? "c/C₀" : "c";
  const lines = curves().flatMap(({ key, text }) => {
    const [c, label] = [values[key] ?? null, view.legend.length ? `   ${text.slice(0, 40)}` : ""];
    return c === null ? [] : [`${level} ${reading(plot, c)}${label}`];
  });
  const name = coordinate === "t" && view.on.includes("pore_volumes") ? "vt/x" : coordinate;
  return [`${name} = ${typed(along, 4)}`, ...lines].join("\n");
}

function showLists() {
  const pins = view.legend.filter(isPin);
  /** @type {(key: number, text: string, look?: Record<string, string>) => Node} */
  const remove = (key, text, look) =>
    button(text, { type: "Unpin", key: `${key}` }, { "aria-label": `Remove pin ${key}`, ...look });
  $("#legend").hidden = !view.legend.length;
  $("#unpin-all").hidden = !pins.length;
  showList($("#legend"), entries(), (key) => [remove(key, "×", { class: "link" })]);
  showList($("#pins"), pins, (key) => [
    button("Restore", { type: "RestorePin", number: key }, { "aria-label": `Restore pin ${key}` }),
    remove(key, "Remove"),
  ]);
}

/** @param {Record<string, NumberSpec>} cuts */
export function startCompare(cuts) {
  window.soluteLabRead = read;
  const ticks = $$("[data-overlay]");
  const overlays = ticks.map((tick) => tick.dataset.overlay ?? "");
  onAnswer(({ changed, errors }) => {
    const refusal = ["Pin", "Sweep", "RestorePin", ...overlays].map((subject) => errors[subject]).find(Boolean);
    if (refusal) showNotes([refusal]);
    if (changed.legend || "live_label" in changed) showLists();
    if (changed.overlays) for (const [i, tick] of ticks.entries()) tick.hidden = !view.overlays.includes(overlays[i]);
    if (!changed.controls) return;
    const numbers = view.controls.flatMap((spec) => (spec.type === "number" && !spec.absent ? [spec] : []));
    const sweeps = [...numbers, ...Object.values(cuts)].map((spec) => {
      const look = { "aria-label": `Sweep ${spec.label.toLowerCase()}`, title: spec.label };
      return button(symbol(numberedSymbol(spec)), { type: "Sweep", role: spec.role }, look);
    });
    $("#sweeps").replaceChildren(...sweeps);
  });
}
