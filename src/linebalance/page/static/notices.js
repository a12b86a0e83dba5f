/** What the page tells the user: errors, and what a screen reader should hear. */

import { button, fill, html } from "./components/dom.js";

const alert = html("div", { class: "alert", role: "alert" });
const spoken = html("div", { class: "unseen", "aria-live": "polite" });

export const notices = [alert, spoken];

/** @param {unknown} error */
export function complain(error) {
  const text = error instanceof Error ? error.message : String(error);
  fill(alert, html("p", {}, text), button("Dismiss", clearComplaint));
}

export function clearComplaint() {
  fill(alert);
}

/** @param {string} text */
export function announce(text) {
  if (spoken.textContent !== text) spoken.textContent = text;
}
