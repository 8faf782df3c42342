// Building elements. Text always goes in as text.

/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
export const $ = (selector, within = document) => /** @type {HTMLElement} */ (within.querySelector(selector));

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const $$ = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @type {(selector: string, within?: ParentNode) => HTMLInputElement[]} */
export const inputs = (selector, within) => /** @type {HTMLInputElement[]} */ ($$(selector, within));

/**
 * The element with this selector that an event came from or through, if any.
 * @type {(event: Event, selector: string) => HTMLElement | null}
 */
export const origin = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * A symbol such as "t_c", with its subscript.
 * @param {string} text
 */
export function symbol(text) {
  const [base, subscript] = text.split("_");
  return element("var", {}, element("span", {}, base), subscript ? element("sub", {}, subscript) : "");
}

/**
 * Text in which "t_c" stands for a subscript.
 * @param {string} text
 */
export function withSubscripts(text) {
  return text.split(/(?<![a-z]{2})_(oc|bg|lim|max|\w|½)/).map((part, i) => (i % 2 ? element("sub", {}, part) : part));
}

/**
 * A number as it would be typed.
 * @param {number | null} value
 */
export function typed(value, digits = 15) {
  if (value === null) return "∞";
  const short = Number(value.toPrecision(digits));
  const size = Math.abs(short);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  return plain ? String(short) : short.toExponential().replace("e+", "e");
}

/**
 * A range as it would be typed, with more than three digits only if its ends need them to differ.
 * @param {[number, number]} ends
 */
export function typedRange(ends) {
  const digits = [3, 4, 5, 6, 8].find((count) => typed(ends[0], count - 1) !== typed(ends[1], count - 1)) ?? 15;
  return ends.map((end) => typed(end, digits)).join(" to ");
}

/**
 * @param {string} name
 * @param {Blob | string} content
 */
export function download(name, content) {
  const blob = content instanceof Blob ? content : new Blob([content], { type: "text/plain" });
  const link = element("a", { download: name, href: URL.createObjectURL(blob) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * In base 64.
 * @type {(file: Blob) => Promise<string>}
 */
export const encoded = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1] ?? "");
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });

/**
 * @param {(Node | string)[]} cells
 * @param {"td" | "th"} tag
 */
export function tableRow(cells, tag = "td") {
  return element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
}

/**
 * @param {Element} list
 * @param {string[]} texts
 */
export function fillList(list, texts) {
  list.replaceChildren(...texts.map((text) => element("li", {}, text)));
}

/**
 * The page's own symbols get their subscripts, and what is quoted from a user stays as it was typed.
 * @param {string} text
 */
export function asSentence(text) {
  return text.split(/(“[^”]*”)/).flatMap((part, i) => (i % 2 ? part : withSubscripts(part)));
}

export const PREFERS_STILLNESS = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * Scrolls this page alone until `part` is at its top. `scrollIntoView` would also scroll a page that embeds it.
 * @param {Element} part
 */
export function scrollPageTo(part, margin = 0) {
  const padding = Number.parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
  scrollBy(0, part.getBoundingClientRect().top - padding - margin);
}
