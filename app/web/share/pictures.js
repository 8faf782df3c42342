// A plot as an SVG file or a PNG for print, without the cursor, and with a caption and a legend.

import { $, $$, download, inputs, origin, typed, typedRange } from "../base/dom.js";
import { view } from "../connection/connection.js";
import { figureView } from "../plots/figures.js";
import { planKey } from "../plots/plan.js";
import { curves, numberedSymbol } from "../views/compare.js";

/** @typedef {{text: string, colour?: string, dash?: number[], shape?: "line" | "dot" | "band"}} Row */

const ROW = 22;
const FONT = "15px 'Source Sans Pro', sans-serif";
// A picture cannot use the page's fonts, and the one that stands in is wider.
const MEASURED_FONT = "15px sans-serif";
// Enough for 300 dots an inch across the text of a page.
const PRINT_WIDTH = 2400;

/**
 * What each line and mark of a live plot is.
 * @param {string} plot
 * @param {any} figure
 * @returns {Row[]}
 */
function legend(plot, figure) {
  /** @type {(layer: string) => Record<string, any[]> | undefined} */
  const drawn = (layer) => {
    const data = figure.renderers.find((/** @type {any} */ r) => r.data_source.name === `${plot}_${layer}`)?.data_source
      .data;
    return data && Object.values(data)[0].length ? data : undefined;
  };
  const points = drawn("points");
  const lines = curves().filter(({ is_measured }) => points || !is_measured);
  /** @type {Row[]} */
  const rows = lines.map((line) => (line.key === "now" ? { ...line, text: view.live_label || "Model" } : line));
  if (points) rows.push({ text: "Measured", colour: points.colour[0], shape: "dot" });
  if (drawn("band")) rows.push({ text: "95% band of the fitted curve", colour: "#c2dbe8", shape: "band" });
  if (drawn("spread")) rows.push({ text: "5% to 95% of the outcomes", colour: "#d3e5ef", shape: "band" });
  if (drawn("supply")) rows.push({ text: "Source g(t)", colour: "#bbc2c7" });
  if (drawn("limit"))
    rows.push({
      text: `Limit ${typed(view.values.limit, 4)}, shaded where it is passed`,
      colour: "#b3261e",
      dash: [6, 3],
    });
  return rows;
}

/**
 * @param {string} plot
 * @param {any} figure
 * @returns {Row[]}
 */
function captionRows(plot, figure) {
  const cut = { plan: "t", profile: "t", breakthrough: "x" }[plot] ?? "";
  /** @type {(sign: string, key: string, dimension: string) => string} */
  const stated = (sign, key, dimension) => {
    const value = view.ranges[key] ? typedRange(view.ranges[key]) : typed(view.values[key], 4);
    return `${sign.replace("_", "")} = ${value} ${view.dimensions[dimension] ?? ""}`.trim();
  };
  const values = view.controls
    .flatMap((spec) => (spec.type === "number" && !spec.absent ? [spec] : []))
    .flatMap((spec) => [spec, ...spec.inputs.filter(({ key }) => view.ranges[key])])
    .map((spec) => stated(numberedSymbol(spec), spec.key, spec.dimension));
  /** @type {Row[]} */
  const rows = [{ text: $("#models").dataset.title + (cut && ` at ${stated(cut, cut, cut === "t" ? "T" : "L")}`) }];
  for (let i = 0; i < values.length; i += 3) rows.push({ text: values.slice(i, i + 3).join(", ") });
  if (cut) rows.push(...(plot === "plan" ? planKey() : legend(plot, figure)));
  if (plot === "balance") {
    rows.push(...(view.balance?.rows ?? []).flatMap(([text, colour]) => (colour ? [{ text, colour }] : [])));
  }
  return rows;
}

/**
 * A row that is too long for a narrow plot goes on in the next one.
 * @param {Row[]} rows
 * @param {number} width
 * @returns {Row[]}
 */
function wrapped(rows, width) {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d") ?? {}, { font: MEASURED_FONT });
  return rows.flatMap((row) => {
    const lines = [""];
    // A value stays with its symbol and its unit.
    for (const words of row.text.split(
      row.text.includes(", ") && row.text.includes(" = ") ? /(?<=, | at )/ : /(?<= )/,
    )) {
      const room = width - (row.colour && lines.length === 1 ? 68 : 24);
      const longer = /** @type {CanvasRenderingContext2D} */ (ruler).measureText(lines.at(-1) + words).width;
      if (longer > room && lines.at(-1)) lines.push(words);
      else lines[lines.length - 1] += words;
    }
    return lines.map((text, i) => (i ? { text } : { ...row, text }));
  });
}

/**
 * @param {CanvasRenderingContext2D} pen Bokeh's SVG context, which imitates a canvas.
 * @param {Row[]} rows
 * @param {number} top
 */
function writeCaption(pen, rows, top) {
  Object.assign(pen, { font: FONT, textAlign: "left", textBaseline: "middle" });
  for (const [i, { text, colour, dash = [], shape = "line" }] of rows.entries()) {
    const y = top + (i + 0.7) * ROW;
    if (colour) {
      pen.beginPath();
      if (shape === "dot") pen.arc(34, y, 4, 0, 2 * Math.PI);
      else {
        pen.moveTo(16, y);
        pen.lineTo(52, y);
      }
      Object.assign(pen, { strokeStyle: colour, lineWidth: { line: 3, dot: 1.2, band: 11 }[shape] });
      pen.setLineDash(dash);
      pen.stroke();
    }
    pen.fillStyle = "#1c2b36";
    pen.fillText(text, colour ? 60 : 16, y);
  }
}

/**
 * On paper the cursor would look like a measured point.
 * @param {any} plotView
 */
function withoutCursor(plotView) {
  const cursors = plotView.model.renderers.filter(
    (/** @type {any} */ r) => r.visible && /_marker$|_cuts$/.test(r.data_source.name),
  );
  for (const cursor of cursors) cursor.setv({ visible: false }, { sync: false });
  try {
    return plotView.export("svg");
  } finally {
    for (const cursor of cursors) cursor.setv({ visible: true }, { sync: false });
  }
}

/**
 * A figure that the server has drawn.
 * @param {Element} drawn
 */
function copied(drawn) {
  const svg = /** @type {SVGSVGElement} */ (drawn.cloneNode(true));
  const { width, height } = svg.viewBox.baseVal;
  for (const [name, size] of Object.entries({ width, height })) svg.setAttribute(name, `${size}`);
  return asFile(svg);
}

/** @param {SVGSVGElement} svg */
function asFile(svg) {
  svg.style.background = "white";
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/** @param {string} plot */
function asSvg(plot) {
  if (!figureView(plot)) return copied($(`#${plot} > svg`));
  const plotView = figureView(plot);
  const { width, height } = plotView.bbox;
  const { ctx: pen } = withoutCursor(plotView);
  const beside = $(`#${plot} .axis-label`);
  // In a low window the page writes this label itself, beside the axis.
  const labelled = beside?.offsetWidth ? ROW : 0;
  if (labelled) {
    Object.assign(pen, { font: FONT, textAlign: "center", textBaseline: "middle", fillStyle: "#1c2b36" });
    pen.fillText(view.labels[plot === "breakthrough" ? "t" : "x"], width / 2, height + ROW / 2);
  }
  const caption = captionRows(plot, plotView.model);
  // Without its legend, a figure of several curves could not be read.
  const key = caption.filter(({ colour }) => colour);
  const rows = wrapped(inputs("#with-caption")[0].checked ? caption : key.length > 1 ? key : [], width);
  writeCaption(pen, rows, height + labelled);
  const whole = Math.ceil(height + labelled + (rows.length + 0.6) * ROW);
  const svg = pen.get_svg();
  svg.setAttribute("height", whole);
  svg.setAttribute("viewBox", `0 0 ${width} ${whole}`);
  return asFile(svg);
}

/** @type {(svg: Blob) => Promise<Blob | null>} */
async function asPng(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode();
  const size = { width: PRINT_WIDTH, height: Math.round((PRINT_WIDTH * image.height) / image.width) };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d")?.drawImage(image, 0, 0, size.width, size.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

export function startPictures() {
  for (const row of $$(".picture-row")) {
    const plot = row.dataset.plot ?? "";
    $("#share").addEventListener("beforetoggle", () => {
      row.hidden = !((figureView(plot) || $(`#${plot} > svg`)) && $(`#${plot}`).offsetWidth);
    });
    row.addEventListener("click", async (event) => {
      const type = origin(event, "button[value]")?.getAttribute("value");
      const picture = type && (type === "svg" ? asSvg(plot) : await asPng(asSvg(plot)));
      if (picture) download(`solute-lab-${plot}.${type}`, picture);
    });
  }
}
