/** Getting out: the files, and the commands that give the same result. */

import { call, download } from "./api.js";
import { button, fill, html } from "./components/dom.js";
import { settingsOf } from "./solving.js";

/** @import { Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/** @typedef {{ kind: string, label: string, about: string, refusal: string }} Offer */

const WHOSE = { today: "today’s", yours: "your", solver: "the solver’s" };
const KEEP_BLOB_MS = 60_000;

/** @param {Store} store */
export function downloads(store) {
  const element = html("dialog", { "aria-labelledby": "downloads-title" });

  /** @param {Scene} scene */
  async function open({ plans, shown }) {
    const request = { question: store.question, plan: plans[shown], settings: settingsOf(store) };
    /** @type {{ offers: Offer[], command: string, needs: string }} */
    const { offers, command, needs } = await call("offers", request);
    const copy = button("Copy", async () => {
      await navigator.clipboard.writeText(command);
      copy.textContent = "Copied";
    });
    fill(
      element,
      html("h2", { id: "downloads-title" }, `Download ${WHOSE[shown]} plan`),
      html(
        "ul",
        { class: "offers" },
        offers.map((offer) => item(offer, request)),
      ),
      command && [
        html("h3", {}, "The same from the command line"),
        html(
          "pre",
          {},
          command.split(/( +)/).map((word) => html("span", {}, word)),
        ),
        html("p", { class: "hint" }, needs),
      ],
      html(
        "div",
        { class: "buttons" },
        command && copy,
        button("Close", () => element.close()),
      ),
    );
    element.showModal();
  }

  return { element, open };
}

/**
 * @param {Offer} offer
 * @param {object} request
 */
function item({ kind, label, about, refusal }, request) {
  const said = html("span", { role: "status" }, refusal || about);

  async function save() {
    said.textContent = "Making it…";
    try {
      const { name, note, content } = await download({ ...request, kind });
      const href = URL.createObjectURL(content);
      html("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
      said.textContent = `Downloaded ${name}. ${note}`;
    } catch (error) {
      said.textContent = error instanceof Error ? error.message : String(error);
    }
  }

  return html("li", {}, button(label, save, { disabled: Boolean(refusal) }), said);
}
