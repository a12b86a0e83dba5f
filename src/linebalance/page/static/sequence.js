/** The screen of a mix: its launch order above the conveyor's overloads. */

import { Conveyor } from "./components/conveyor.js";
import { html } from "./components/dom.js";
import { findings } from "./findings.js";
import { announce } from "./notices.js";
import { planHeading } from "./verdict.js";

/** @import { Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const HINT =
  "Drag a unit to another place, or use Shift and the arrows. " +
  "An overload is work that runs past a station’s border.";

/** @param {Store} store */
export function sequenceScreen(store) {
  /** @type {string[]} */
  let order = [];
  let moved = "";
  const conveyor = new Conveyor((from, to) => {
    const others = order.filter((_, position) => position !== from);
    moved = `Model ${order[from]} is now unit ${to + 1}.`;
    order = [...others.slice(0, to), order[from], ...others.slice(to)];
    store.change({ yours: { sequence: order }, shown: "yours" });
  });
  const [heading, found] = [planHeading(store), findings(store, () => {})];
  const title = html(
    "div",
    { class: "buttons" },
    html("h2", {}, "Launch order"),
    html("p", { class: "hint" }, HINT),
  );

  /** @param {Scene} scene */
  function draw(scene) {
    const judged = scene.judged[scene.shown];
    if (!judged) return;
    order = judged.units.map((unit) => unit.model);
    heading.draw(scene);
    conveyor.draw(judged);
    found.draw(scene, judged);
    if (moved) announce([moved, ...judged.verdict].join(" "));
    moved = "";
  }

  return {
    element: html("div", {}, heading.element, title, conveyor.element, found.element),
    draw,
  };
}
