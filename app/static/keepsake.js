// Measured points are too large for a link, so the tab keeps them across a reload itself.

import { edit, idle, onAnswer, view } from "./wire.js";

const STORE = "solute-lab-data";
const SOURCES = ["data.file", "data.text", "data.practice"];

async function replay({ steps, preparation }) {
  const link = location.search + location.hash;
  edit("tab", "data");
  for (const [key, value] of steps) {
    edit(key, value);
    await idle();
  }
  for (const [name, value] of Object.entries(preparation)) edit(`data.prepare.${name}`, value ?? "");
  // Loading points fits the view to them, which is not how it was left.
  edit("open", link);
}

export function startKeepsake() {
  let [steps, earlier] = [[], []];
  onAnswer(({ changed, asked }) => {
    for (const [key, value] of asked) {
      if (SOURCES.includes(key)) [steps, earlier] = [[[key, value]], steps];
      else if (key === "data.clear") [steps, earlier] = [[], steps];
      else if (key === "data.back") [steps, earlier] = [earlier, steps];
      else if (key.startsWith("data.option.")) steps.push([key, value]);
    }
    if (!changed.data || view.data.reading || view.data.problem) return;
    try {
      sessionStorage.removeItem(STORE);
      if (view.data.count) sessionStorage.setItem(STORE, JSON.stringify({ steps, preparation: view.data.preparation }));
    } catch {
      // Over the browser's quota of about 5 MB, the file has to be dropped again after a reload.
    }
  });
  try {
    const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
    const kept = reloaded && JSON.parse(sessionStorage.getItem(STORE));
    if (kept) replay(kept);
  } catch {
    // Storage is switched off.
  }
}
