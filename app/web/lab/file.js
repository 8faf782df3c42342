// Getting measurements in: a file, pasted text or practice data.

import { $, element, encoded, fillList, inputs, origin } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { showPane } from "../shell/layout.js";
import { showNotes } from "../shell/notes.js";
import { showTab } from "../shell/tabs.js";
import { openBatch } from "./batch.js";
import { showGrid } from "./grid.js";
import { chosenKind } from "./kinds.js";
import { openWork } from "./work.js";

/** @import { Question } from "../connection/protocol.js" */

// A text area with more than this would freeze the page.
const LONGEST_SHOWN = 200_000;
const LARGEST_WORK = 160 * 2 ** 20;
const label = $("#data-name");
const invitation = label.textContent;
const [points] = inputs("#points");
/** How the points on show came in. */
let source = "";

/** @param {string} text */
function complain(text) {
  $({ column: "#data-problem", batch: "#bottles-problem", site: "#site-problem" }[chosenKind()]).textContent = text;
}

/** @param {[number, number][]} dots on a raster of 80 by 30, counted upwards */
function smallPlot(dots) {
  const [plot, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  plot.setAttribute("viewBox", "-3 -3 86 36");
  plot.setAttribute("aria-hidden", "true");
  path.setAttribute("d", dots.map(([across, up]) => `M${across} ${30 - up}h0`).join(""));
  plot.append(path);
  return plot;
}

/** @param {Question} question */
function answers({ option, choices, plots }) {
  /** @type {(text: string, meaning: string, dots: [number, number][]) => HTMLElement} */
  const answer = (text, meaning, dots) => {
    const button = element("button", {}, dots.length ? smallPlot(dots) : "", element("span", {}, `Read as ${meaning}`));
    button.addEventListener("click", () => send({ type: "ReadAs", key: option, text }));
    return button;
  };
  const buttons = choices.map(([text, meaning], i) => answer(text, meaning, plots[i]));
  const pairs = choices.map(([text]) => text.split(","));
  if (option === "columns" && pairs.every(([first]) => first === pairs[0][0])) {
    const all = [pairs[0][0], ...pairs.map(([, second]) => second)].join(",");
    buttons.push(answer(all, "one curve for each of these", []));
  }
  return buttons;
}

function showData() {
  const { name, earlier, count, curves, reading, problem, question, preview, notes } = view.data;
  const used = curves.filter((curve) => curve.used).length;
  const size = `${count.toLocaleString("en")} point${count === 1 ? "" : "s"}${used > 1 ? ` in ${used} curves` : ""}`;
  label.textContent = reading ? "Reading…" : count ? `${name}: ${size}` : invitation;
  $("#with-data").hidden = $("#clear-data").hidden = !count;
  $("#earlier").hidden = !earlier;
  $("#earlier").textContent = `Bring back ${earlier}`;
  points.placeholder = count ? "These points cannot be edited here." : "0.5\t0.02\n1.0\t0.31";
  if (reading) return;
  $("#data-problem").textContent = problem;
  $("#question").replaceChildren(...(question ? answers(question) : []));
  $("#preview").hidden = !preview;
  fillList($("#data-notes"), notes);
  if (preview) showGrid(preview);
}

/**
 * @param {File | undefined} file
 * @param {number} mostBytes
 */
async function open(file, mostBytes, isOfPlaces = false) {
  if (!file) return;
  showPane(true);
  showTab("data");
  try {
    const isWork = (await file.slice(0, 100).text()).includes('"solute-lab-work"');
    const most = isWork ? LARGEST_WORK : mostBytes;
    if (file.size > most) return complain(`${file.name} is larger than ${most >> 20} MB. Cut it shorter.`);
    if (!isWork && chosenKind() === "batch") return await openBatch(file.name, file);
    if (!isWork && chosenKind() === "site") {
      const key = isOfPlaces ? "places" : "results";
      return send({ type: "OpenSite", key, name: file.name, base64: await encoded(file) });
    }
    source = isWork ? "work" : "file";
    if (isWork) complain((await openWork(await file.text())) ?? "");
    else send({ type: "OpenFile", name: file.name, base64: await encoded(file) });
  } catch {
    complain(`${file.name} could not be opened. Is it a folder?`);
  }
}

/** @param {number} mostBytes */
export function startFile(mostBytes) {
  /** @param {string} text */
  function usePoints(text) {
    if (new Blob([JSON.stringify(text)]).size > mostBytes) {
      return complain(`The text is larger than ${mostBytes >> 20} MB. Cut it shorter.`);
    }
    source = "text";
    send({ type: "OpenText", text });
  }

  $("#data").addEventListener("change", async (event) => {
    const chooser = /** @type {HTMLInputElement | null} */ (origin(event, "[type=file]"));
    if (!chooser) return;
    await open(chooser.files?.[0], mostBytes, chooser.id === "places-file");
    chooser.value = "";
  });
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    if (event.dataTransfer.files[1])
      showNotes(["Several files were dropped, so none was opened. Bring one at a time."]);
    else open(event.dataTransfer.files[0], mostBytes);
  });
  $("#use-points").addEventListener("click", () => usePoints(points.value));
  points.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (text.length > LONGEST_SHOWN) {
      event.preventDefault();
      usePoints(text);
    } else if (text.trim().includes("\n")) setTimeout(() => usePoints(points.value));
  });
  $("#practice").addEventListener("click", () => {
    source = "practice";
    send({ type: "StartPractice", seed: Math.floor(Math.random() * 1e9) });
  });

  let arriving = false;
  onAnswer(({ changed, asked, errors }) => {
    const openers = ["OpenFile", "OpenText", "OpenWork", "StartPractice"];
    if (openers.some((subject) => asked.has(subject))) arriving = true;
    if (["BringBack", "Undo", "Redo"].some((subject) => asked.has(subject))) source = "";
    if (arriving && !view.data.reading) {
      arriving = false;
      $("#typing").toggleAttribute("open", source === "text");
      $("#preview").toggleAttribute(
        "open",
        source === "file" || (source === "text" && Boolean(view.data.problem || view.data.notes.length)),
      );
      $("#by-eye").toggleAttribute("open", source === "practice");
    }
    if (changed.data) showData();
    // Typed text stays as typed; the points of a file are offered for editing.
    if ("points" in changed && (source !== "text" || !view.data.count)) points.value = view.points;
    for (const subject of openers) if (errors[subject]) complain(errors[subject]);
  });
}
