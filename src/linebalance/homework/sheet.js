/** A student's sheet. It has no server, so it adds up the loads and follows the arcs itself. */

import { StationBars } from "../page/static/components/bars.js";
import { Diagram } from "../page/static/components/diagram.js";
import { button, fill, html } from "../page/static/components/dom.js";
import { stationOf, withMove, withStation } from "../page/static/components/stations.js";

/** @import { Layout } from "../page/static/components/diagram.js" */
/** @import { Board, Violation } from "../page/static/components/types.js" */

/**
 * @typedef {object} Problem
 * @property {string} student
 * @property {string} file The hand-in's name.
 * @property {number} cycle
 * @property {string} unit
 * @property {{ id: string, time: number, predecessors: string[] }[]} tasks
 * @property {Layout} layout
 */

const KEEP_BLOB_MS = 60_000;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Problem} */
const problem = JSON.parse(part("problem").textContent ?? "");
const { cycle, unit } = problem;
const times = new Map(problem.tasks.map(({ id, time }) => [id, time]));
const tasks = new Map(
  problem.tasks.map((task) => [task.id, { ...task, name: "", time: `${task.time} ${unit}` }]),
);
const storageKey = JSON.stringify(["linebalance", problem.student, cycle, problem.tasks]);

/** Each station's tasks. The last is always empty, so their number is no hint. */
let stations = restored();
/** @type {string | null} */
let selected = null;

const actions = { onSelect: select, onMove: move };
const bars = new StationBars({ ...actions, onAdd: (after) => keep(withStation(stations, after)) });
const diagram = new Diagram(actions);
const saved = html("span", { class: "hint", role: "status" });

/** @param {string[]} held */
function loadOf(held) {
  return held.reduce((load, id) => load + (times.get(id) ?? 0), 0);
}

/** A hand-in leaves out the empty stations. */
function inUse() {
  return stations.filter((held) => held.length);
}

/** @returns {Violation[]} */
function violations() {
  const overloaded = stations.flatMap((held, index) => {
    const load = loadOf(held);
    const text = `Station ${index + 1} has a load of ${load} ${unit}, over the cycle time.`;
    return load > cycle ? [{ text, tasks: [], stations: [index + 1], arc: null }] : [];
  });
  const early = problem.tasks.flatMap(({ id, predecessors }) =>
    predecessors.flatMap((before) => {
      const [own, other] = [stationOf(stations, id), stationOf(stations, before)];
      const text = `Task ${id} is at station ${own}, before its predecessor ${before} at ${other}.`;
      const arc = [before, id];
      return own && own < other ? [{ text, tasks: arc, stations: [], arc }] : [];
    }),
  );
  return [...overloaded, ...early];
}

/** @returns {Board} */
function board() {
  return {
    stations: stations.map((held, index) => ({
      number: index + 1,
      blocks: held.map((id, n) => ({ id, start: loadOf(held.slice(0, n)), time: loadOf([id]) })),
      load: String(loadOf(held)),
      capacity: cycle,
    })),
    unplaced: [...tasks.keys()].filter((id) => !stationOf(stations, id)),
    violations: violations(),
    cycle: `${cycle} ${unit}`,
  };
}

/** @param {Board} drawn */
function verdict({ unplaced, violations }) {
  if (unplaced.length) return `Tasks still to place: ${unplaced.length}.`;
  return violations.length ? "The plan is not valid." : `A valid plan: ${inUse().length} stations.`;
}

function draw() {
  const drawn = board();
  bars.draw(drawn, tasks);
  diagram.draw(drawn, tasks, problem.layout);
  const faults = drawn.violations.map(({ text }) => html("li", {}, text));
  fill(part("findings"), html("strong", {}, verdict(drawn)), html("ul", {}, faults));
  const used = inUse();
  [...part("answer").children].forEach((row, index) => {
    const held = used[index];
    const cells = held && [index + 1, held.join(", "), loadOf(held), cycle - loadOf(held)];
    [...row.children].forEach((cell, n) => (cell.textContent = String(cells?.[n] ?? "")));
  });
  select(selected);
}

/** @param {string | null} id */
function select(id) {
  selected = id;
  bars.mark({ selected });
  diagram.mark({ selected });
}

/**
 * @param {string} id
 * @param {number} station
 * @param {number} [position]
 */
function move(id, station, position) {
  keep(withMove(stations, id, station, tasks, position));
}

/** @param {string[][]} changed */
function keep(changed) {
  stations = [...changed];
  while (stations.at(-1)?.length === 0) stations.pop();
  stations.push([]);
  saved.textContent = "";
  try {
    localStorage.setItem(storageKey, JSON.stringify(stations));
  } catch {
    // Some browsers keep nothing for a local file. The sheet works without.
  }
  draw();
}

/** @returns {string[][]} */
function restored() {
  try {
    return JSON.parse(localStorage.getItem(storageKey) ?? "[[]]");
  } catch {
    return [[]];
  }
}

function save() {
  const pairs = inUse().flatMap((held, index) => held.map((id) => [id, index + 1]));
  const handIn = { student: problem.student, assignment: Object.fromEntries(pairs) };
  const content = new Blob([JSON.stringify(handIn, null, 2)], { type: "application/json" });
  const href = URL.createObjectURL(content);
  html("a", { href, download: problem.file }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
  const { unplaced, violations } = board();
  const doubt = unplaced.length || violations.length ? ", although the plan is not valid yet" : "";
  saved.textContent = `Saved ${problem.file}${doubt}. Hand it in under that name.`;
}

function startAgain() {
  if (confirm("Take every task off its station?")) keep([]);
}

fill(part("bars"), bars.element);
fill(part("diagram"), diagram.element);
fill(
  part("buttons"),
  button("Save the hand-in", save, { class: "primary" }),
  button("Print", () => print()),
  button("Start again", startAgain),
  saved,
);
draw();
const canvas = /** @type {HTMLElement} */ (diagram.element.firstElementChild);
canvas.style.setProperty("--across", String(parseFloat(canvas.style.width)));
