/** Asks the server about the work, and no more often than its answers can differ. */

import { call } from "./api.js";

/** @import { Judged, Plan, PlanName, Question, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/** @type {Record<PlanName, string>} */
export const PLAN_LABELS = { today: "Today’s", yours: "Yours", solver: "Solver’s" };

export class Scenes {
  /** @type {{ key: string, question: Question, tasks: Scene["tasks"] } | null} */
  #known = null;
  /** @type {Map<PlanName, { key: string, judged: Judged }>} */
  #judged = new Map();
  #revision = 0;

  /** A bound or a plan has come in, so every verdict may be out of date. */
  expire() {
    this.#revision += 1;
  }

  /**
   * @param {Store} store
   * @returns {Promise<Scene>}
   */
  async of({ work, screen, question: asked }) {
    const { question, tasks } = await this.#understood(asked);
    /** @type {Scene["plans"]} */
    const plans = {};
    if (question.today) plans.today = question.today;
    if (question.start) plans.yours = work.yours ?? question.start;
    if (question.start && work.solver) plans.solver = work.solver;
    const shown = plans[work.shown] ? work.shown : "yours";
    /** @type {Scene["judged"]} */
    const judged = {};
    for (const [name, plan] of /** @type {[PlanName, Plan][]} */ (Object.entries(plans))) {
      if (screen === "compare" || name === shown)
        judged[name] = await this.#judge(name, asked, plan);
    }
    return { work, question, tasks, plans, shown, judged };
  }

  /** @param {unknown} asked */
  async #understood(asked) {
    const key = JSON.stringify(asked);
    if (this.#known?.key === key) return this.#known;
    /** @type {Question} */
    const question = await call("question", asked);
    const tasks = new Map(question.tasks.map((task) => [task.id, task]));
    return (this.#known = { key, question, tasks });
  }

  /**
   * @param {PlanName} name
   * @param {unknown} question
   * @param {Plan} plan
   */
  async #judge(name, question, plan) {
    const key = JSON.stringify([this.#revision, question, plan]);
    const known = this.#judged.get(name);
    if (known?.key === key) return known.judged;
    /** @type {Judged} */
    const judged = await call("board", { question, plan });
    this.#judged.set(name, { key, judged });
    return judged;
  }
}
