// A link in the text is a detour. Back, on the page or in the browser, returns to where it started.

import { $ } from "../base/dom.js";
import { onAnswer, send, view } from "../connection/connection.js";
import { writeLink } from "../shell/status.js";

/**
 * A page as it was left. `link` is its scene, for use if a later page has set another.
 * @typedef {{page: string, variant: number, html: string, nodes: Node[], scroll: number, pageScroll: number, link: string, isReplaced: boolean}} Left
 */

const article = $("#reading");
/** @type {Left[]} */
let trail = [];
/** @type {Left | undefined} */
let returning;

export const isOnDetour = () => trail.length > 0;

export function leaveForDetour() {
  const { name: page, variant, html } = view.page;
  const link = `?${view.link}#${view.fragment}`;
  trail.push({
    page,
    variant,
    html,
    nodes: [...article.childNodes],
    scroll: article.scrollTop,
    pageScroll: scrollY,
    link,
    isReplaced: false,
  });
  writeLink();
  history.pushState({ ...history.state, detours: trail.length }, "");
}

export function endDetours() {
  trail = [];
}

/** The page as it was left, with its choices and typed answers, if this is a return to it and it has not been edited. */
export function returnedTo() {
  const left = returning?.html === view.page.html ? returning : undefined;
  returning = undefined;
  return left;
}

export function startDetours() {
  onAnswer(({ asked }) => {
    const hasNewScene =
      asked.has("SetScene") || (asked.has("TurnTo") && view.page.has_question && !view.page.is_problem);
    if (hasNewScene) for (const left of trail) left.isReplaced = true;
  });
  addEventListener("popstate", ({ state }) => {
    // An address that was typed in has no state, and one with a fragment is opened anyway.
    if (!state && !trail.length && location.hash) return;
    [returning] = trail.splice(state?.detours ?? 0);
    if (!returning || returning.isReplaced) {
      return send({ type: "OpenLink", link: returning?.link ?? location.search + location.hash });
    }
    send({ type: "Set", key: "page", text: returning.page });
    send({ type: "Set", key: "variant", text: String(returning.variant) });
  });
}
