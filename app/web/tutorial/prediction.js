// A lesson's prediction: the answer stays hidden at t = 0, and playing the scene settles it.

import { $, element, inputs, scrollPageTo } from "../base/dom.js";
import { connected, onAnswer, unanswered, view } from "../connection/connection.js";
import { playUpToScene } from "../controls/play.js";
import { onMove } from "../frames/thumb.js";
import { model } from "../plots/figures.js";
import { keepInView } from "../shell/layout.js";
import { showNotes } from "../shell/notes.js";

const PLAY_SECONDS = 3;
const root = document.documentElement;
const article = $("#reading");

// Whether the student has asked to see the curves without a prediction.
let isLifted = false;
// Whether the lesson's scene is on its way, to be played as soon as it is drawn.
let isCued = false;

const isOpen = () => Boolean($("#try") && $("#explanation").hidden);

/** @param {boolean} on */
function veil(on) {
  if (!on && !root.classList.contains("predicting")) return;
  root.classList.toggle("predicting", on);
  $("#breakthrough .picture").inert = on;
  // The axes and the source stay.
  for (const renderer of model("breakthrough_plot")?.renderers ?? []) {
    const isAnswer = !/_(supply|limit)$/.test(renderer.data_source.name);
    if (isAnswer) renderer.setv({ visible: !on }, { sync: false });
  }
}

function update() {
  if (isCued && !unanswered().length && !view.outdated) {
    isCued = false;
    keepInView();
    if (!playUpToScene(PLAY_SECONDS)) keepInView(view.page.plot);
    else addEventListener("play-ended", () => keepInView(view.page.plot), { once: true });
  }
  veil(isCued || (isOpen() && !isLifted && view.values.t === 0));
}

/** @param {Element | null | undefined} option */
const quoted = (option) => element("q", {}, option?.querySelector("span")?.cloneNode(true) ?? "");

/** @param {Element | null | undefined} chosen */
function verdict(chosen) {
  const right = $("[name=prediction][value='1']", article)?.parentElement;
  right?.classList.add("right");
  if (chosen === right) return ["You chose ", quoted(chosen), ", and that is right."];
  const answer = ["The right answer is ", quoted(right), "."];
  if (!chosen)
    return [
      ...answer,
      element("span", { class: "alone" }, " Without a prediction, this lesson does not count as done."),
    ];
  const why = element("span", {}, chosen.querySelector("template")?.content.cloneNode(true) ?? "");
  return ["You chose ", quoted(chosen), ", which is not right. ", why, " ", ...answer];
}

/** Its pane may be low, and on a phone it lies beneath a plot that stays in view. */
function showVerdict() {
  const top = $("#verdict").getBoundingClientRect().top;
  const { top: pane, height } = article.getBoundingClientRect();
  if (article.scrollHeight > article.clientHeight) article.scrollTop += top - pane - Math.min(150, height / 5);
  else if (document.documentElement.scrollHeight > innerHeight) scrollPageTo($("#verdict"), 8);
}

/** Says whether there was a prediction. */
export function giveVerdict() {
  const [chosen] = inputs("[name=prediction]:checked", article);
  $("#verdict").replaceChildren(...verdict(chosen?.parentElement));
  // Once the answer is in sight, a prediction is none.
  for (const option of inputs("[name=prediction]", article)) option.disabled = true;
  $("#explanation").hidden = false;
  return Boolean(chosen);
}

/** Gives the verdict too, and plays the scene that has just been asked for. */
export function settle() {
  const hasPredicted = giveVerdict();
  isCued = true;
  showVerdict();
  return hasPredicted;
}

export function startPrediction() {
  $("#veil button").addEventListener("click", () => {
    isLifted = true;
    update();
  });
  // While the answer is hidden, Play is the lesson's own button.
  $("#profile").addEventListener(
    "click",
    (event) => {
      if (event.target !== $("#play") || !root.classList.contains("predicting")) return;
      event.stopPropagation();
      if ($("[name=prediction]:checked") || view.on.includes("present")) $("#try a.scene")?.click();
      else showNotes(["Choose your prediction first. To go on without one, press the lesson’s own button."]);
    },
    true,
  );
  onMove(() => root.matches(".playing") || update());
  connected.then(update);
  onAnswer(({ changed }) => {
    if (changed.page) {
      isLifted = isCued = false;
      if (isOpen() && view.values.t === 0) keepInView();
    }
    update();
  });
}
