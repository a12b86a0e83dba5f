/** Stepping through the choices that a priority rule made. */

import { button, html } from "./components/dom.js";

/** @import { Board } from "./components/types.js" */
/** @import { Judged, RuleStep } from "./shapes.js" */

/** @param {() => void} onStep */
export function stepper(onStep) {
  /** @type {RuleStep[]} */
  let steps = [];
  let taken = 0;

  /** @param {number} count */
  function go(count) {
    taken = Math.max(0, Math.min(steps.length, count));
    onStep();
  }

  const input = () => go(slider.valueAsNumber);
  const slider = html("input", { type: "range", min: 0, "aria-label": "Steps taken", input });
  const said = html("p", { "aria-live": "polite" });
  const element = html(
    "section",
    { class: "stepper", "aria-label": "The rule, step by step" },
    html(
      "div",
      { class: "buttons" },
      button("From the start", () => go(0)),
      button("Back", () => go(taken - 1)),
      button("Next step", () => go(taken + 1)),
      slider,
    ),
    said,
  );

  /**
   * The plan as it stood after the steps taken.
   * @param {Judged} judged
   * @returns {Board}
   */
  function draw(judged) {
    const latest = judged.rule?.steps ?? [];
    if (JSON.stringify(latest) !== JSON.stringify(steps)) [steps, taken] = [latest, latest.length];
    element.hidden = !steps.length;
    Object.assign(slider, { max: steps.length, value: taken });
    const next = steps[taken];
    said.textContent = next
      ? `Step ${taken + 1} of ${steps.length}. ${next.text}`
      : (judged.rule?.ranking ?? "");
    if (!next) return judged;
    const chosen = steps.slice(0, taken).flatMap((step) => step.chosen);
    const stations = judged.stations.map((station) => {
      if (station.number < next.station) return station;
      const own = chosen.flatMap((id) => station.blocks.filter((block) => block.id === id));
      let load = 0;
      const blocks = own.map((block) => {
        const start = load;
        load += block.time;
        return { ...block, start, setup: 0 };
      });
      return { ...station, blocks, load: String(Number(load.toFixed(4))), margin: 0, notes: [] };
    });
    return {
      ...judged,
      stations,
      unplaced: steps
        .slice(taken)
        .flatMap((step) => step.chosen)
        .sort(naturally),
    };
  }

  return { element, draw, candidates: () => new Set(steps[taken]?.candidates) };
}

const naturally = new Intl.Collator(undefined, { numeric: true }).compare;
