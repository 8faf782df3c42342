// Talks to the server. Only one batch of edits is in flight at a time, so no backlog can build up.

import { SETTINGS } from "./protocol.js";

/** @import { Answer, Message, View } from "./protocol.js" */
/** @typedef {Answer & {changed: Partial<View>, asked: Map<string, Message>}} Update */

// A thumb that has not moved for this long is at rest.
const REST_MS = 250;

/** @type {Map<string, Message>} */
const waiting = new Map();
/**
 * The value of a thumb that is still moving.
 * @type {Message | undefined}
 */
let moving;
/** @type {number | undefined} */
let rest;
/**
 * The batch that awaits its answer. One with no edits is a ping.
 * @type {{edits: Map<string, Message>, length: number, sent: number} | undefined}
 */
let inFlight;
/** @type {((stills: NonNullable<Answer["stills"]>, stride: number) => void)[]} */
const stillsListeners = [];
/** @type {((tracks: NonNullable<Answer["tracks"]>) => void)[]} */
const tracksListeners = [];
/** @type {((update: Update) => void)[]} */
const listeners = [];
/** @type {any} */
let channel = null;
// When the server last spoke, or was asked after a rest.
let lastTraffic = 0;
let quickest = Infinity;

/** All that the server has said of the scene. */
export const view = /** @type {View} */ ({});

/**
 * Resolves to the Bokeh document once the server is connected.
 * @type {Promise<any>}
 */
export const connected = new Promise((resolve) => {
  const open = () => {
    channel = window.soluteLabBridge.model;
    channel.on("msg:custom", (/** @type {string} */ text) => receive(JSON.parse(text)));
    lastTraffic = Date.now();
    resolve(window.soluteLabBridge.doc);
    flush();
    // The server starts on costly curves once it knows that their results can be heard.
    ping();
  };
  if (window.soluteLabBridge) open();
  else addEventListener("bridge-ready", open, { once: true });
});

/**
 * What an error is reported under, and what a newer message replaces an unsent one by.
 * @param {Message} message
 */
export function subject(message) {
  if (!("key" in message && message.key)) return message.type;
  return SETTINGS.includes(message.type) ? message.key : `${message.type}.${message.key}`;
}

/**
 * Sends a message, in place of any unsent one with the same subject.
 * @param {Message} message
 */
export function send(message) {
  letGo();
  waiting.delete(subject(message));
  waiting.set(subject(message), message);
  document.body.dataset.state = "busy";
  queueMicrotask(flush);
}

/**
 * Sends a message once no newer one has followed it for a moment, or before any other message.
 * @param {Message} message
 */
export function sendAtRest(message) {
  if (moving && subject(moving) !== subject(message)) letGo();
  // To write the same value again would make the browser style the page anew.
  if (!moving) document.body.dataset.state = "busy";
  moving = message;
  clearTimeout(rest);
  rest = setTimeout(letGo, REST_MS);
}

/** Sends what waits for a rest. */
export function letGo() {
  const message = moving;
  moving = undefined;
  if (message) send(message);
}

/**
 * Asks for stills or a walk, if it is connected. They change nothing, so they pass the edits and come unasked.
 * @param {Message} message
 */
export function askAside(message) {
  channel?.send_msg(JSON.stringify([message]));
  return Boolean(channel);
}

/** @type {(key: string, text: string) => void} */
export const set = (key, text) => send({ type: "Set", key, text });

/**
 * Whether the user has moved on, so that what the server says of this subject is out of date.
 * @param {string} about
 */
export const outdated = (about) => unanswered().some((message) => subject(message) === about);

/** @param {(update: Update) => void} listener */
export function onAnswer(listener) {
  listeners.push(listener);
}

/** @param {(typeof stillsListeners)[number]} listener */
export function onStills(listener) {
  stillsListeners.push(listener);
}

/** @param {(typeof tracksListeners)[number]} listener */
export function onTracks(listener) {
  tracksListeners.push(listener);
}

export const unsent = () => [...waiting.values(), ...(moving ? [moving] : [])];

/** The edits that the server has not answered, oldest first. */
export const unanswered = () => [...(inFlight?.edits.values() ?? []), ...unsent()];

/** For how many milliseconds nothing has been heard, and how many characters await an answer. */
export const silence = () => ({
  ms: Date.now() - lastTraffic,
  asked: inFlight?.length ?? 0,
});

/** In seconds. It tells how far away the server is, and not how busy. */
export const quickestAnswer = () => (quickest < Infinity ? quickest / 1000 : 0);

/** Asks nothing, to hear that the server is still there. */
export function ping() {
  if (!inFlight) transmit(new Map());
}

function flush() {
  if (!channel) return;
  const state = unanswered().length || view.working ? "busy" : "ready";
  if (document.body.dataset.state !== state) document.body.dataset.state = state;
  if (!waiting.size || inFlight) return;
  transmit(new Map(waiting));
  waiting.clear();
}

/** @param {Map<string, Message>} edits */
function transmit(edits) {
  const text = JSON.stringify([...edits.values()]);
  [lastTraffic, inFlight] = [Date.now(), { edits, length: text.length, sent: performance.now() }];
  channel.send_msg(text);
}

/** @param {Answer} answer */
export function receive(answer) {
  lastTraffic = Date.now();
  const answered = answer.unasked ? undefined : inFlight;
  if (answered) [inFlight, quickest] = [undefined, Math.min(quickest, performance.now() - answered.sent)];
  const asked = answered?.edits ?? new Map();
  Object.assign(view, answer.view);
  try {
    // A ping may pick up a worker's news.
    const hasNews = [answer.view, answer.notes, answer.downloads, answer.errors].some(
      (part) => Object.keys(part).length,
    );
    const update = { ...answer, unasked: answer.unasked || answered?.edits.size === 0, changed: answer.view, asked };
    if (asked.size || hasNews) for (const listener of listeners) listener(update);
    if (answer.stills) for (const listener of stillsListeners) listener(answer.stills, answer.stride);
    if (answer.tracks) for (const listener of tracksListeners) listener(answer.tracks);
  } finally {
    flush();
  }
}
