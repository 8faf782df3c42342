// The tutorial pane: turning pages, a lesson's prediction, and a problem's answers.

import { $, $$, asSentence, element, inputs, origin, scrollPageTo } from "../base/dom.js";
import { onAnswer, send, set, view } from "../connection/connection.js";
import { showNotes } from "../shell/notes.js";
import { showTab } from "../shell/tabs.js";
import { endDetours, isOnDetour, leaveForDetour, returnedTo, startDetours } from "./detour.js";
import { keepEntries, restoreEntries } from "./entries.js";
import { giveVerdict, settle, startPrediction } from "./prediction.js";
import { isDone, markDone } from "./progress.js";
import { startSteps } from "./steps.js";

/** @import { Update } from "../connection/connection.js" */

const article = $("#reading");

function writePage() {
  const { html, next, has_question } = view.page;
  // Rendered from the course's files, with their own HTML as text. Nothing comes from a link.
  article.innerHTML = html;
  const options = $$(".shuffled label", article).map((label) => ({ label, place: Math.random() }));
  for (const { label } of options.sort((a, b) => a.place - b.place)) label.parentElement?.append(label);
  for (const link of $$(".contents a", article)) {
    if (isDone(link.dataset.page ?? "")) link.after(element("span", { class: "done" }, "done"));
  }
  if (has_question && next) {
    const onwards = element("a", { class: "onwards", href: `?page=${next}`, "data-page": next }, "Next");
    ($("#explanation") ?? article).append(onwards);
  }
  if (restoreEntries()) giveVerdict();
}

function showPage() {
  const [{ position, previous, next }, left] = [view.page, returnedTo()];
  if (left) article.replaceChildren(...left.nodes);
  else writePage();
  article.scrollTop = left?.scroll ?? 0;
  if (left) requestAnimationFrame(() => scrollTo(0, left.pageScroll));
  $("#position").textContent = position;
  for (const [id, page] of Object.entries({ previous, next })) {
    $(`#${id}`).dataset.page = page;
    $(`#${id}`).toggleAttribute("disabled", !page && !(id === "previous" && isOnDetour()));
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

/** @param {Update} update */
function showVerdicts({ asked, errors }) {
  const forms = $$(".question", article);
  for (const [subject, why] of Object.entries(errors)) {
    const hasBox = forms.some((form) => subject === `CheckAnswer.${form.dataset.key}`);
    if (subject.startsWith("CheckAnswer") && !hasBox) showNotes([why]);
  }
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
  if (link.id === "previous" && isOnDetour()) return history.back();
  if (page && page !== view.page.name) {
    if (link.matches("#reading a:not(.onwards, .contents a)")) leaveForDetour();
    else endDetours();
  }
  if (page) send({ type: "TurnTo", page });
  else if (text) set(key, text);
  else send({ type: "SetScene", link: link.getAttribute("href") ?? "" });
  if (!link.closest("#try")) return;
  if (settle()) finish();
  keepEntries();
}

export function startTutorial() {
  startDetours();
  startSteps();
  $("aside").addEventListener("click", follow);
  article.addEventListener("input", keepEntries);
  article.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = /** @type {HTMLElement} */ (event.target);
    send({ type: "CheckAnswer", key: form.dataset.key ?? "", text: inputs("input", form)[0].value });
  });
  onAnswer((update) => {
    // A page that was edited comes with the verdict that says so.
    if (update.changed.page) showPage();
    showVerdicts(update);
    if (!update.changed.page) return;
    if (update.asked.has("variant")) $("#new-numbers")?.focus({ preventScroll: true });
    // On a phone the pane is far down, and a page that was asked for should be seen from its top.
    const wanted = update.asked.size
      ? ["page", "TurnTo"].some((subject) => update.asked.has(subject))
      : view.page.has_question;
    const { top } = $("aside").getBoundingClientRect();
    if (wanted && (top < 0 || top > innerHeight)) scrollPageTo($("aside"));
  });
  startPrediction();
}
