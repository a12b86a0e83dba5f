/** Today's plan, yours and the solver's side by side, with what moves. */

import { call } from "./api.js";
import { StationBars, tallest } from "./components/bars.js";
import { Conveyor } from "./components/conveyor.js";
import { fill, html } from "./components/dom.js";
import { PLAN_LABELS } from "./scene.js";
import { figures, verdict } from "./verdict.js";

/** @import { Judged, PlanName, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/** @param {Store} store */
export function compareScreen(store) {
  /** @type {string | null} */
  let selected = null;
  const [today, yours, solver] = [column(), column(), column()];
  const columns = { today, yours, solver };
  const plans = html(
    "div",
    { class: "side-by-side" },
    today.element,
    yours.element,
    solver.element,
  );

  function column() {
    const bars = new StationBars({ onSelect: select });
    const [head, numbers, moves] = [html("div"), html("div"), html("div", { class: "moves" })];
    const conveyor = new Conveyor();
    const drawing = html("div", {}, bars.element, conveyor.element);
    const element = html("section", {}, head, drawing, numbers, moves);
    return { element, head, bars, conveyor, numbers, moves, about: "" };
  }

  /** @param {string | null} task */
  function select(task) {
    selected = task;
    for (const { bars } of Object.values(columns)) bars.mark({ selected });
  }

  /**
   * The moves from today's plan. Where there is none, the solver's are counted from yours.
   * @param {Scene} scene
   * @param {PlanName} name
   */
  async function drawMoves({ plans, question }, name) {
    const own = columns[name];
    const before = question.today ? null : plans.yours;
    const request = { question: store.question, plan: plans[name], before };
    const about = JSON.stringify(request);
    if (about === own.about) return;
    own.about = about;
    const isOrigin = name === (question.today ? "today" : "yours");
    const found = question.is_mix || isOrigin ? null : await call("moves", request);
    if (about !== own.about) return;
    fill(
      own.moves,
      found && html("h3", {}, `From ${question.today ? "today’s plan" : "yours"}`),
      found && html("p", {}, found.sentences.join(" ")),
      found?.rows.length > 0 && table(["Task", "From", "To"], found.rows),
    );
  }

  /** @param {Scene} scene */
  function draw(scene) {
    const shown = /** @type {[PlanName, Judged][]} */ (Object.entries(scene.judged));
    const { is_mix } = scene.question;
    const scale = is_mix ? 0 : Math.max(...shown.map(([, judged]) => tallest(judged)));
    plans.classList.toggle("stacked", is_mix);
    for (const [name, { element }] of Object.entries(columns))
      element.hidden = !(name in scene.judged);
    for (const [name, judged] of shown) {
      const { head, bars, conveyor, numbers } = columns[name];
      fill(numbers, figures(judged));
      fill(head, html("h2", {}, PLAN_LABELS[name]), verdict(judged, scene, store));
      [bars.element.hidden, conveyor.element.hidden] = [is_mix, !is_mix];
      if (is_mix) conveyor.draw(judged);
      else bars.draw(judged, scene.tasks, scale);
      drawMoves(scene, name);
    }
    select(selected);
  }

  return { element: plans, draw };
}

/**
 * @param {string[]} headers
 * @param {string[][]} rows
 */
function table(headers, rows) {
  const head = headers.map((header) => html("th", { scope: "col" }, header));
  const body = rows.map(([first, ...rest]) => {
    const cells = rest.map((cell) => html("td", {}, cell));
    return html("tr", {}, html("th", { scope: "row" }, first), cells);
  });
  return html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body));
}
