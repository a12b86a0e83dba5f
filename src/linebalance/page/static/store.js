/** The user's work and its history. The server keeps the work, and the tab keeps the history. */

import { call } from "./api.js";

/** @import { ScreenName, Source, Work } from "./shapes.js" */

const KEPT_OVER_A_RELOAD = 50;

/** @type {Work} */
const NOTHING = {
  source: null,
  keys: {},
  pins: {},
  settings: {},
  yours: null,
  solver: null,
  shown: "yours",
};

export class Store extends EventTarget {
  work = NOTHING;
  /** @type {ScreenName} */
  screen = "plan";
  /** @type {Work[]} */
  past = [];
  /** @type {Work[]} */
  future = [];
  #saving = Promise.resolve();

  /** What the server needs to know of the work to tell which question is asked. */
  get question() {
    const { source, keys, pins } = this.work;
    return { source, keys, pins };
  }

  /**
   * Go on with this tab's work, or else with the server's, or else with the file that it was given.
   * @param {Work | null} kept
   * @param {string | null} file
   */
  resume(kept, file) {
    const own = JSON.parse(sessionStorage.getItem(location.pathname) ?? "null");
    sessionStorage.removeItem(location.pathname);
    if (own || kept) Object.assign(this, own ?? { work: kept });
    else if (file) this.work = { ...NOTHING, source: sourceOf(file) };
    window.addEventListener("pagehide", () => this.#remember());
    this.#tell();
  }

  /** @param {string} file */
  open(file) {
    this.screen = "plan";
    this.change({ ...NOTHING, source: sourceOf(file) });
  }

  /**
   * A change that can be undone.
   * @param {Partial<Work>} changes
   */
  change(changes) {
    this.past.push(this.work);
    this.future = [];
    this.amend(changes);
  }

  /** @param {Partial<Source>} changes */
  changeSource(changes) {
    if (this.work.source) this.change({ source: { ...this.work.source, ...changes } });
  }

  /**
   * A change that is no step of its own.
   * @param {Partial<Work>} changes
   */
  amend(changes) {
    const work = (this.work = { ...this.work, ...changes });
    this.#tell();
    const save = () => (work === this.work ? call("keep", work) : null);
    this.#saving = this.#saving.then(save).catch(() => {});
  }

  /** @param {ScreenName} screen */
  show(screen) {
    this.screen = screen;
    this.#tell();
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  /**
   * @param {Work[]} from
   * @param {Work[]} to
   */
  #travel(from, to) {
    const work = from.pop();
    if (!work) return;
    to.push(this.work);
    this.amend(work);
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }

  #remember() {
    const [past, future] = [this.past, this.future].map((list) => list.slice(-KEPT_OVER_A_RELOAD));
    const { work, screen } = this;
    try {
      sessionStorage.setItem(location.pathname, JSON.stringify({ work, screen, past, future }));
    } catch {
      // The history is too large to store, and the server still has the work.
    }
  }
}

/**
 * @param {string} file
 * @returns {Source}
 */
export function sourceOf(file) {
  return { file, options: {}, columns: {}, edits: [], left_out: [] };
}
