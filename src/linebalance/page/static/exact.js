/** How the exact methods would settle the question: their trees, and the LP relaxation. */

import { call } from "./api.js";
import { button, fill, html } from "./components/dom.js";

/** @import { Store } from "./store.js" */

const KINDS = {
  tree: "Search tree",
  relaxation: "LP relaxation",
  branching: "Branch and bound",
};

/** @param {Store} store */
export function exactMethods(store) {
  const shown = html("div", { class: "picture", "aria-live": "polite", tabindex: 0 });
  let [about, latest] = ["", 0];

  /** @param {string} kind */
  async function show(kind) {
    const own = ++latest;
    fill(shown, html("p", { class: "hint" }, "Drawing…"));
    try {
      /** @type {{ image: string, text: string }} */
      const { image, text } = await call("exact_method", { question: store.question, kind });
      if (own === latest) fill(shown, html("img", { src: image, alt: text }));
    } catch (error) {
      const said = error instanceof Error ? error.message : String(error);
      if (own === latest) fill(shown, html("p", { class: "hint" }, said));
    }
  }

  const buttons = Object.entries(KINDS).map(([kind, label]) => button(label, () => show(kind)));
  const element = html(
    "details",
    { class: "exact" },
    html("summary", {}, "How the exact methods work"),
    html("div", { class: "buttons" }, buttons),
    shown,
  );

  /** A picture goes when its question does. */
  function draw() {
    const question = JSON.stringify(store.question);
    if (question === about) return;
    [about, latest] = [question, latest + 1];
    fill(shown);
  }

  return { element, draw };
}
