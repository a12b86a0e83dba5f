/** What the bars and the diagram share: how a task is selected, moved and marked. */

import { byKey, closest } from "./dom.js";
import { draggable } from "./drag.js";

/** @import { Board, Marks, Task, TaskActions } from "./types.js" */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {string} task */
export const keyOf = (task) => `task ${task}`;

/**
 * The attributes of a task's button.
 * @param {string} task
 * @param {TaskActions} actions
 */
export function taskAttributes(task, actions) {
  const drag = actions.onMove ? task : null;
  return {
    type: "button",
    tabindex: -1,
    "data-key": keyOf(task),
    "data-task": task,
    "data-drag": drag,
  };
}

/**
 * Each placed task's station, and its position there.
 * @param {Board} board
 */
export function seatsOf(board) {
  return new Map(
    board.stations.flatMap(({ number, blocks }) =>
      blocks.map((block, position) => /** @type {const} */ ([block.id, { number, position }])),
    ),
  );
}

/**
 * Arrows go to a `neighbour`. With Shift they move the task, and Delete takes it off its station.
 * @param {HTMLElement} root
 * @param {TaskActions} actions
 * @param {() => Board | null} board
 * @param {(task: string, right: number, up: number) => string | undefined} neighbour
 */
export function handleTasks(root, actions, board, neighbour) {
  for (const type of ["focusin", "click"]) {
    root.addEventListener(type, (event) => {
      const task = closest(event.target, "[data-task]")?.dataset.task;
      if (task !== undefined) actions.onSelect(task);
    });
  }
  draggable(root, {
    onPress: actions.onSelect,
    onDrop: (task, target, _, y) =>
      actions.onMove?.(task, Number(target.dataset.drop), positionAt(target, task, y)),
  });
  root.addEventListener("keydown", (event) => {
    const task = closest(event.target, "[data-task]")?.dataset.task;
    const [arrow, drawn] = [ARROWS[event.key], board()];
    if (task === undefined || !drawn || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Delete" || event.key === "Backspace") {
      actions.onMove?.(task, 0);
    } else if (!arrow) {
      return;
    } else if (event.shiftKey) {
      const seat = seatsOf(drawn).get(task) ?? { number: 0, position: 0 };
      const [right, up] = arrow;
      if (right) actions.onMove?.(task, Math.max(1, seat.number + right));
      else if (seat.number) actions.onMove?.(task, seat.number, seat.position + up);
    } else {
      const next = neighbour(task, ...arrow);
      if (next !== undefined) byKey(root, keyOf(next))?.focus();
    }
    event.preventDefault();
  });
}

/**
 * Give each task's button its marks. One of them, the selected if it is here, is the Tab stop.
 * @param {HTMLElement} root
 * @param {Map<string, Task>} tasks
 * @param {Board} board
 * @param {Marks} marks
 */
export function markTasks(root, tasks, board, marks) {
  const selected = marks.selected ?? "";
  const before = new Set(tasks.get(selected)?.predecessors);
  const broken = new Set([...board.violations, ...(marks.conflict ?? [])].flatMap((v) => v.tasks));
  const buttons = /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll("[data-task]"));
  const stop = byKey(root, keyOf(selected)) ?? buttons[0];
  for (const element of buttons) {
    const id = element.dataset.task ?? "";
    const words = [
      id === selected && "selected",
      before.has(id) && "predecessor",
      tasks.get(id)?.predecessors.includes(selected) && "successor",
      broken.has(id) && "violation",
      marks.pinned?.has(id) && "pinned",
      marks.candidates?.has(id) && "candidate",
    ];
    const said = words.filter(Boolean).join(" ");
    if (element.dataset.marks !== said) {
      element.dataset.marks = said;
      element.setAttribute("aria-description", said);
    }
    const tabIndex = element === stop ? 0 : -1;
    if (element.tabIndex !== tabIndex) element.tabIndex = tabIndex;
  }
}

/**
 * How many of a bar's other tasks lie below the pointer, if the task is dragged within its own bar.
 * @param {HTMLElement} station
 * @param {string} task
 * @param {number} y
 */
function positionAt(station, task, y) {
  const own = byKey(station, keyOf(task));
  if (!own) return undefined;
  return [...station.querySelectorAll("[data-task]")].filter((other) => {
    const { top, height } = other.getBoundingClientRect();
    return other !== own && top + height / 2 > y;
  }).length;
}
