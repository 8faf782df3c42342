// The tutorial pane: turning pages, a lesson's prediction, and a problem's answers.

import { $, $$, asSentence, element, inputs, origin } from "../base/dom.js";
import { onAnswer, send, set, view } from "../connection/connection.js";
import { showTab } from "../shell/tabs.js";
import { isDone, markDone } from "./progress.js";

/** @import { Update } from "../connection/connection.js" */

const article = $("#reading");
let isFirst = true;

function showPage() {
  const { html, position, previous, next, has_question } = view.page;
  // Rendered from the course's files, with their own HTML as text. Nothing comes from a link.
  article.innerHTML = html;
  const options = $$(".shuffled label", article).map((label) => ({ label, place: Math.random() }));
  for (const { label } of options.sort((a, b) => a.place - b.place)) label.parentElement?.append(label);
  article.scrollTop = 0;
  for (const link of $$(".contents a", article)) {
    if (isDone(link.dataset.page ?? "")) link.after(element("span", { class: "done" }, "done"));
  }
  if (has_question && next) {
    const onwards = element("a", { class: "onwards", href: `?page=${next}`, "data-page": next }, "Next");
    ($("#explanation") ?? article).append(onwards);
  }
  $("#position").textContent = position;
  for (const [id, page] of Object.entries({ previous, next })) {
    $(`#${id}`).dataset.page = page;
    $(`#${id}`).toggleAttribute("disabled", !page);
  }
  showDone();
}

function showDone() {
  $("#position").classList.toggle("done", isDone(view.page.name));
}

function finish() {
  markDone(view.page.name);
  showDone();
}

function explain() {
  const [chosen] = inputs("[name=prediction]:checked", article);
  $("[name=prediction][value='1']", article)?.parentElement?.classList.add("right");
  /** @type {Record<string, string>} */
  const verdicts = { 1: "Your prediction was right.", 0: "Not this time. The marked answer is right." };
  $("#verdict").textContent =
    verdicts[chosen?.value] ?? "The marked answer is right. Without a prediction, this lesson does not count as done.";
  const answer = chosen?.parentElement?.querySelector("template")?.content.cloneNode(true);
  if (answer) $("#verdict").append(" ", element("span", {}, answer));
  // Once the answer is in sight, a prediction is none.
  for (const option of inputs("[name=prediction]", article)) option.disabled = true;
  $("#explanation").hidden = false;
  article.scrollTop += $("#try").getBoundingClientRect().top - article.getBoundingClientRect().top - 110;
  if (chosen) finish();
}

/** @param {Update} update */
function showVerdicts({ asked, errors }) {
  const forms = $$(".question", article);
  for (const form of forms) {
    const subject = `CheckAnswer.${form.dataset.key}`;
    if (!asked.has(subject)) continue;
    form.classList.toggle("right", !errors[subject]);
    const verdict = errors[subject] ?? "That is right.";
    $("p", form).replaceChildren(...asSentence(verdict));
    if (forms.every((other) => other.classList.contains("right"))) finish();
  }
}

/** @param {MouseEvent} event */
function follow(event) {
  if (origin(event, "#new-numbers")) return set("variant", String(1 + Math.floor(Math.random() * 999_999)));
  const link = origin(event, "[data-page], a.scene, a[data-text]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if ($("#tutorial").hidden) showTab("tutorial");
  const { page, key = "", text } = link.dataset;
  if (page) set("page", page);
  else if (text) set(key, text);
  else send({ type: "SetScene", link: link.getAttribute("href") ?? "" });
  if (link.closest("#try")) explain();
}

/**
 * A lesson that is turned to hides the plots of whatever came before, until any scene is set.
 * @param {Update} update
 */
function veil({ asked, changed }) {
  const { classList } = document.documentElement;
  // A link that names only a lesson has no scene of its own either.
  const isTurn = asked.has("page") || (isFirst && !/[?&]model=/.test(location.search));
  if (changed.page) classList.toggle("predicting", isTurn && Boolean($("#try")));
  else if ([...asked.keys()].some((subject) => !/^(present|SaveWork)/.test(subject))) classList.remove("predicting");
  isFirst = false;
}

export function startTutorial() {
  $("#veil button").addEventListener("click", () => document.documentElement.classList.remove("predicting"));
  $("aside").addEventListener("click", follow);
  article.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = /** @type {HTMLElement} */ (event.target);
    send({ type: "CheckAnswer", key: form.dataset.key ?? "", text: inputs("input", form)[0].value });
  });
  onAnswer((update) => {
    showVerdicts(update);
    if (update.changed.page) showPage();
    veil(update);
    if (!update.changed.page) return;
    if (update.asked.has("variant")) $("#new-numbers")?.focus({ preventScroll: true });
    // On a phone the pane is far down, and a page that was asked for should be seen from its top.
    const wanted = update.asked.size ? update.asked.has("page") : view.page.has_question;
    const { top } = $("aside").getBoundingClientRect();
    if (wanted && (top < 0 || top > innerHeight)) $("aside").scrollIntoView();
  });
}
