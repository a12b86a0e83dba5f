/** The pane of what the checker and the solver have found: violations, a conflict, and remarks. */

import { button, html, refill } from "./components/dom.js";
import { message } from "./message.js";

/** @import { Violation } from "./components/types.js" */
/** @import { Judged, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const LISTED = 40;

/**
 * @param {Store} store
 * @param {(task: string) => void} onSelect
 */
export function findings(store, onSelect) {
  const element = html("div", { class: "findings" });

  /**
   * @param {string} title
   * @param {Violation[]} faults
   */
  function list(title, faults) {
    const items = faults.slice(0, LISTED).map(({ text, tasks }) => {
      const task = tasks.at(-1);
      return html("li", {}, task === undefined ? text : button(text, () => onSelect(task)));
    });
    const more = faults.length > LISTED && html("li", {}, `And ${faults.length - LISTED} more.`);
    return (
      faults.length > 0 && html("section", {}, html("h2", {}, title), html("ul", {}, items, more))
    );
  }

  /**
   * @param {Scene} scene
   * @param {Judged} judged
   */
  function draw({ question }, { conflict, violations, remarks }) {
    refill(
      element,
      list("These cannot all hold", conflict),
      list("Rules that the plan breaks", violations),
      remarks.map((text) => html("p", { class: "hint" }, message(text, question, store))),
    );
  }

  return { element, draw };
}
