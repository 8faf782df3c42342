// Building elements. Text always goes in as text.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A symbol such as "t_c", with its subscript. */
export function symbol(text) {
  const [base, subscript] = text.split("_");
  return element("var", {}, element("span", {}, base), subscript ? element("sub", {}, subscript) : "");
}

/** A number as a box shows it. */
export function typed(value, digits = 15) {
  if (value === null) return "∞";
  const short = Number(value.toPrecision(digits));
  const size = Math.abs(short);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  return plain ? String(short) : short.toExponential().replace("e+", "e");
}
