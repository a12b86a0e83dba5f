/** The question's form, and the button that solves it. */

import { html } from "./components/dom.js";
import { Fields } from "./fields.js";

/** @import { Field, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/**
 * @param {Store} store
 * @param {HTMLElement} solving
 */
export function sidebar(store, solving) {
  /** @type {Scene | null} */
  let scene = null;

  /**
   * @param {Field} field
   * @param {string} value
   */
  function setKey(field, value) {
    const keys = { ...store.work.keys, [field.name]: value };
    // A rate is another way to give the cycle time, so either takes the other's place.
    const rival = { rate: "cycle_time", cycle_time: "rate" }[field.name];
    if (rival && value) keys[rival] = "";
    for (const each of Object.values(scene?.question.form ?? {}).flat()) {
      if (keys[each.name] === each.value) delete keys[each.name];
    }
    if (JSON.stringify(keys) !== JSON.stringify(store.work.keys)) store.change({ keys });
  }

  const [goal, objectives, more] = [new Fields(setKey), new Fields(setKey), new Fields(setKey)];
  const settings = new Fields(({ name }, value) =>
    store.change({ settings: { ...store.work.settings, [name]: value } }),
  );
  const details = html("details", {}, html("summary", {}, "The line’s rules"), more.element);
  const goalSection = html("section", {}, html("h2", {}, "Goal"), goal.element, objectives.element);
  const solveSection = html("section", {}, html("h2", {}, "Solve"), settings.element, solving);
  const element = html(
    "aside",
    { class: "sidebar", "aria-label": "The question" },
    goalSection,
    solveSection,
    details,
  );

  /** @param {Scene} next */
  function draw(next) {
    scene = next;
    const [{ form }, work] = [scene.question, store.work];
    goal.draw(form.goal, work.keys);
    objectives.draw(form.objectives, work.keys);
    more.draw(form.more, work.keys);
    settings.draw(form.settings, work.settings);
    details.hidden = !form.more.length;
    goalSection.hidden = !form.goal.length;
    solveSection.hidden = !form.settings.length;
  }

  return { element, draw };
}
