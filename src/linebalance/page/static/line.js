/** The line screen: the bars and the diagram with one selection, beside the checker's findings. */

import { call } from "./api.js";
import { StationBars } from "./components/bars.js";
import { Diagram } from "./components/diagram.js";
import { button, closest, html } from "./components/dom.js";
import { joined, stationOf, withMove, withStation, withoutStation } from "./components/stations.js";
import { exactMethods } from "./exact.js";
import { findings } from "./findings.js";
import { announce } from "./notices.js";
import { pinsOf, taskPanel } from "./task.js";
import { stepper } from "./steps.js";
import { planHeading } from "./verdict.js";

/** @import { Marks } from "./components/types.js" */
/** @import { Plan, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const KEYS =
  "Drag a task, or use Shift and the arrows. Delete takes it off its station, and P pins it.";
// On a long line, the checker is asked about so many stations on each side of a task.
const REACH = 40;

/** @param {Store} store */
export function lineScreen(store) {
  /** @type {Scene | null} */
  let scene = null;
  /** @type {string | null} */
  let selected = null;
  /** @type {{ about: string, found: Marks["places"] }} */
  let places = { about: "", found: {} };
  let moved = "";

  const actions = { onSelect: select, onMove: move };
  const bars = new StationBars({
    ...actions,
    onAdd: (after) => keep(withStation(stations(), after)),
    onRemove: (station) => keep(withoutStation(stations(), station)),
  });
  const [diagram, heading, steps] = [new Diagram(actions), planHeading(store), stepper(redraw)];
  const [task, found] = [taskPanel(store, move), findings(store, select)];
  const exact = exactMethods(store);
  /** @param {string} text @param {string} label @param {number} factor */
  const zoom = (text, label, factor) =>
    button(text, () => diagram.zoom(factor), { class: "quiet", "aria-label": label });
  const element = html(
    "div",
    { class: "line-screen" },
    html(
      "div",
      { class: "drawings" },
      heading.element,
      steps.element,
      html("h2", { class: "unseen" }, "Stations"),
      bars.element,
      html(
        "div",
        { class: "buttons" },
        html("h2", {}, "Precedence"),
        zoom("−", "Zoom out", 0.8),
        zoom("+", "Zoom in", 1.25),
        html("p", { class: "hint" }, KEYS),
      ),
      diagram.element,
      exact.element,
    ),
    html("div", { class: "panes" }, task.element, found.element),
  );
  element.addEventListener("keydown", (event) => {
    const plain = !event.ctrlKey && !event.metaKey && !event.altKey;
    if (!closest(event.target, "[data-task]") || !plain) return;
    if (event.key.toLowerCase() === "p") task.togglePin();
    if (event.key === "Escape") select(null);
  });

  /**
   * The plan that is shown. The store's is newer than the scene's while an answer is on its way.
   * @returns {Plan}
   */
  function plan() {
    const { shown, yours } = store.work;
    return (shown === "yours" && yours) || (scene && scene.plans[scene.shown]) || {};
  }

  /** Each station's tasks. A goal's stations are there even if the plan leaves them empty. */
  function stations() {
    const own = plan().stations ?? [];
    const isDrawn = scene?.plans[scene.shown] === plan();
    const drawn = isDrawn ? (scene?.judged[scene.shown]?.stations.length ?? 0) : 0;
    return Array.from({ length: Math.max(own.length, drawn) }, (_, index) => own[index] ?? []);
  }

  /**
   * A change to any plan makes it yours.
   * @param {string[][]} changed
   */
  function keep(changed) {
    store.change({ yours: { stations: changed }, shown: "yours" });
  }

  /**
   * @param {string} id
   * @param {number} station
   * @param {number} [position]
   */
  function move(id, station, position) {
    const stays = station === stationOf(stations(), id);
    if (!scene || (stays && (position === undefined || !scene.question.ordered))) return;
    moved = station ? `${id} is at station ${station}.` : `${id} has no station.`;
    keep(withMove(stations(), id, station, scene.tasks, position));
  }

  /** @param {string | null} id */
  function select(id) {
    if (id === selected) return;
    selected = id;
    mark();
  }

  function mark() {
    const judged = scene?.judged[scene.shown];
    if (!scene || !judged) return;
    seekPlaces(scene);
    const pinned = new Set(pinsOf(scene).keys());
    const { conflict } = judged;
    const marks = {
      selected,
      pinned,
      conflict,
      places: places.found,
      candidates: steps.candidates(),
    };
    bars.mark(marks);
    diagram.mark(marks);
    task.draw(scene, selected, places.found);
  }

  /**
   * Ask the checker what the selected task would meet at each station, the nearest first.
   * @param {Scene} scene
   */
  async function seekPlaces({ plans, shown, tasks, work: { source, keys, pins } }) {
    const [id, question] = [selected, { source, keys, pins }];
    const about = JSON.stringify([id, question, plans[shown]]);
    if (about === places.about) return;
    places = { about, found: {} };
    if (id === null) return;
    const all = stations();
    const own = stationOf(all, id);
    const near = all.flatMap((present, index) =>
      index + 1 !== own && (!own || Math.abs(index + 1 - own) <= REACH)
        ? [[index + 1, joined(present, id, tasks)]]
        : [],
    );
    const request = {
      question,
      plan: { stations: all },
      task: id,
      joined: Object.fromEntries(near),
    };
    const found = await call("places", request);
    if (about !== places.about) return;
    places = { about, found };
    mark();
  }

  function redraw() {
    const judged = scene?.judged[scene.shown];
    if (!scene || !judged) return;
    const board = steps.draw(judged);
    heading.draw(scene);
    bars.draw(board, scene.tasks);
    diagram.draw(board, scene.tasks, scene.question.layout);
    found.draw(scene, judged);
    exact.draw();
    mark();
    if (moved) announce([moved, ...judged.verdict, judged.violations[0]?.text ?? ""].join(" "));
    moved = "";
  }

  /** @param {Scene} next */
  function draw(next) {
    const isSameFile = next.work.source?.file === scene?.work.source?.file;
    scene = next;
    if (!isSameFile || !scene.tasks.has(selected ?? "")) selected = null;
    redraw();
  }

  return { element, draw };
}
