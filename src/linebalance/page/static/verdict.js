/** What stands above a plan: which plan it is, the verdict on it, and its figures. */

import { call } from "./api.js";
import { button, html, refill } from "./components/dom.js";
import { message } from "./message.js";
import { chooseFile } from "./opening.js";
import { PLAN_LABELS } from "./scene.js";

/** @import { Judged, PlanName, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/**
 * @param {Judged} judged
 * @param {Scene} scene
 * @param {Store} store
 */
export function verdict({ status, verdict }, { question }, store) {
  const sentences = verdict.map((text) => html("p", {}, message(text, question, store)));
  return html("div", { class: "verdict", "data-status": status }, sentences);
}

/** @param {Judged} judged */
export function figures(judged) {
  const pairs = Object.entries(judged.figures).map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
  return html("dl", { class: "figures" }, pairs);
}

/** @param {Store} store */
export function planHeading(store) {
  const [choice, judgement] = [html("div", { class: "buttons" }), html("div")];
  let drawn = "";

  async function load() {
    const file = await chooseFile();
    if (!file) return;
    const yours = await call("read_plan", { question: store.question, file });
    store.change({ yours, shown: "yours" });
  }

  /** @param {Scene} scene */
  function drawChoice({ plans, shown, question }) {
    const choices = /** @type {PlanName[]} */ (Object.keys(plans)).map((name) =>
      button(PLAN_LABELS[name], () => store.amend({ shown: name }), {
        "aria-pressed": String(name === shown),
      }),
    );
    const current = () => (shown !== "today" && store.work[shown]) || plans[shown];
    const sequence = async () =>
      store.open((await call("mix_of", { question: store.question, plan: current() })).file);
    /** @param {Scene["work"]["yours"]} yours */
    const take = (yours) => store.change({ yours, shown: "yours" });
    const quiet = { class: "quiet" };
    refill(
      choice,
      html(
        "div",
        { class: "switch", role: "group", "aria-label": "The plan that is shown" },
        choices,
      ),
      shown !== "yours" && button("Make this mine", () => take({ ...current(), solve: "" }), quiet),
      shown === "yours" &&
        !question.is_mix &&
        button("Empty the stations", () => take({ stations: [[]] }), quiet),
      shown === "yours" && question.is_mix && button("Start again", () => take(null), quiet),
      shown === "yours" && button("Load a plan…", load, quiet),
      question.sequenceable && button("Sequence the models", sequence, quiet),
    );
  }

  /** @param {Scene} scene */
  function draw(scene) {
    const judged = scene.judged[scene.shown];
    if (!judged) return;
    // Buttons that were built anew at each report of a solve could not be clicked.
    const signature = JSON.stringify([Object.keys(scene.plans), scene.shown, store.question]);
    if (signature !== drawn) drawChoice(scene);
    drawn = signature;
    refill(judgement, verdict(judged, scene, store), figures(judged));
  }

  return { element: html("div", { class: "heading" }, choice, judgement), draw };
}
