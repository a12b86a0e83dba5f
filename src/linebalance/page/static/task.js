/** The selected task: what it is, where it may go, and its pin. */

import { button, byKey, html, refill } from "./components/dom.js";
import { seatsOf } from "./components/handling.js";
import { announce } from "./notices.js";

/** @import { Marks } from "./components/types.js" */
/** @import { Judged, Question, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/** @typedef {Question["tasks"][number]} LineTask */

const WELCOMES = { fits: "fits", full: "too full", breaks: "breaks a rule" };
const HINT = "Select a task to see where it may go, or to pin it.";

/**
 * The station that each pinned task is pinned to. In the work, 0 lifts a pin of the file's own.
 * @param {Scene} scene
 */
export function pinsOf({ question, work }) {
  const all = Object.entries({ ...question.pins, ...work.pins });
  return new Map(all.filter(([, station]) => station));
}

/**
 * @param {Store} store
 * @param {(task: string, station: number) => void} onMove
 */
export function taskPanel(store, onMove) {
  const element = html("section", { class: "task", "aria-label": "The selected task" });
  let drawn = "";

  /**
   * @param {Question} question
   * @param {string} task
   * @param {number} station
   */
  function pin(question, task, station) {
    const others = Object.entries(store.work.pins).filter(([other]) => other !== task);
    const own = station || Object.hasOwn(question.pins, task) ? [[task, station]] : [];
    store.change({ pins: Object.fromEntries([...others, ...own]) });
    announce(`${task} is ${station ? `pinned at ${pinName(question, station)}` : "not pinned"}.`);
  }

  /**
   * With a plan for today, a pin names one of today's stations, and a new station is none of them.
   * @param {Scene} scene
   * @param {Judged} judged
   * @param {LineTask} task
   * @param {number} at
   */
  function pinButtons(scene, judged, { id, today }, at) {
    const { question } = scene;
    if (pinsOf(scene).has(id)) {
      return [button("Unpin", () => pin(question, id, 0), { "data-key": "pin 0" })];
    }
    const here = question.today ? judged.matched[at - 1] : at;
    return [...new Set([here, today])]
      .flatMap((station) => station || [])
      .map((station, index) => {
        const label = `Pin at ${pinName(question, station)}${station === here ? "" : ", as today"}`;
        return button(label, () => pin(question, id, station), { "data-key": `pin ${index}` });
      });
  }

  /**
   * @param {Judged} judged
   * @param {string} task
   * @param {number} at
   * @param {Marks["places"]} places
   */
  function stationChoice({ stations }, task, at, places = {}) {
    const texts = stations.map(({ number }) =>
      places[number] ? `${number}: ${WELCOMES[places[number]]}` : String(number),
    );
    const options = ["None", ...texts, "A new last one"].map((text, index) =>
      html("option", { selected: index === at }, text),
    );
    const change = () => onMove(task, select.selectedIndex);
    const select = html("select", { id: "task-station", "data-key": "station", change }, options);
    return html("p", { class: "buttons" }, html("label", { for: select.id }, "Station"), select);
  }

  /**
   * @param {Scene} scene
   * @param {string | null} id
   * @param {Marks["places"]} places
   */
  function draw(scene, id, places) {
    const { question } = scene;
    const [judged, task] = [scene.judged[scene.shown], scene.tasks.get(id ?? "")];
    if (!judged) return;
    const [at, pins] = [seatsOf(judged).get(id ?? "")?.number ?? 0, [...pinsOf(scene)]];
    const stations = [judged.stations.length, judged.matched, question.todays_stations];
    const signature = JSON.stringify([task, at, stations, places, pins]);
    if (signature === drawn) return;
    drawn = signature;
    const pinned = pins.map(([other, station]) =>
      button(`${other} at ${pinName(question, station)} ✕`, () => pin(question, other, 0), {
        "aria-label": `Unpin ${other}`,
      }),
    );
    refill(
      element,
      task ? facts(question, task) : html("p", { class: "hint" }, HINT),
      task && stationChoice(judged, task.id, at, places),
      task && html("p", { class: "buttons" }, pinButtons(scene, judged, task, at)),
      pinned.length > 0 && html("div", { class: "pins" }, html("h2", {}, "Pins"), pinned),
    );
  }

  return { element, draw, togglePin: () => byKey(element, "pin 0")?.click() };
}

/**
 * @param {Question} question
 * @param {number} station
 */
function pinName({ todays_stations }, station) {
  const name = todays_stations[station - 1] ?? String(station);
  return /^\d+$/.test(name) ? `station ${name}` : name;
}

/**
 * @param {Question} question
 * @param {LineTask} task
 */
function facts(question, { id, name, time, predecessors, today }) {
  return [
    html("h2", {}, id),
    html("p", {}, [name, time].filter(Boolean).join(", ")),
    predecessors.length > 0 && html("p", { class: "hint" }, `After ${predecessors.join(", ")}`),
    today !== null && html("p", { class: "hint" }, `Today at ${pinName(question, today)}`),
  ];
}
