/** The precedence diagram. Its tasks are selected and dragged like those in the bars. */

import { fill, html, reveal, svg } from "./dom.js";
import { handleTasks, markTasks, seatsOf, taskAttributes } from "./handling.js";

/** @import { Board, Marks, Task, TaskActions } from "./types.js" */

/**
 * Points are a column and a height, in tasks.
 * @typedef {object} Layout
 * @property {{ id: string, at: number[] }[]} nodes
 * @property {{ ends: string[], course: number[][] }[]} arcs
 */

// In em.
const GAP = 1.9;
const ROW = 3;
const FEW_TASKS = 20;
const COLOURS = 8;

export class Diagram {
  /** @type {Board | null} */
  #board = null;
  /** @type {Layout} */
  #layout = { nodes: [], arcs: [] };
  /** @type {Map<string, Task>} */
  #tasks = new Map();
  /** @type {Map<string, HTMLElement>} */
  #nodes = new Map();
  /** @type {SVGElement[]} */
  #arcs = [];
  #shown = "";
  #actions;
  #canvas = html("div", { class: "canvas" });
  element = html("div", { class: "diagram", role: "group", "aria-label": "Precedence diagram" });

  /** @param {TaskActions} actions */
  constructor(actions) {
    this.#actions = actions;
    this.element.append(this.#canvas);
    handleTasks(this.element, actions, () => this.#board, this.#neighbour.bind(this));
  }

  /**
   * @param {Board} board
   * @param {Map<string, Task>} tasks
   * @param {Layout} layout
   */
  draw(board, tasks, layout) {
    const isNew = layout !== this.#layout || tasks !== this.#tasks;
    [this.#board, this.#tasks, this.#layout] = [board, tasks, layout];
    if (isNew) this.#build();
    const seats = seatsOf(board);
    for (const [id, node] of this.#nodes) {
      const station = seats.get(id)?.number ?? 0;
      if (node.dataset.station === String(station)) continue;
      const { name, time, predecessors = [] } = tasks.get(id) ?? {};
      const where = station ? `station ${station}` : "no station";
      const after = predecessors.length && `after ${predecessors.join(", ")}`;
      node.dataset.station = String(station);
      node.dataset.colour = station ? String(station % COLOURS) : "none";
      node.title = node.ariaLabel = [id, name, time, where, after].filter(Boolean).join(", ");
    }
  }

  /** @param {Marks} marks */
  mark(marks) {
    if (!this.#board) return;
    markTasks(this.element, this.#tasks, this.#board, marks);
    const faults = [...this.#board.violations, ...(marks.conflict ?? [])];
    const broken = new Set(faults.map((fault) => fault.arc?.join("\n")));
    const selected = marks.selected ?? "";
    this.#layout.arcs.forEach(({ ends }, index) => {
      this.#arcs[index].classList.toggle("broken", broken.has(ends.join("\n")));
      this.#arcs[index].classList.toggle("near", ends.includes(selected));
    });
    if (selected !== this.#shown) reveal(this.element, this.#nodes.get(selected));
    this.#shown = selected;
  }

  /** @param {number} factor */
  zoom(factor) {
    const size = parseFloat(this.#canvas.style.getPropertyValue("--zoom") || "1") * factor;
    this.#canvas.style.setProperty("--zoom", String(Math.min(2.5, Math.max(0.3, size))));
  }

  #build() {
    const { nodes, arcs } = this.#layout;
    const texts = [...this.#tasks.values()].flatMap((task) => [task.id, task.time]);
    const letters = texts.reduce((most, text) => Math.max(most, text.length), 3);
    const width = 1.2 + 0.62 * Math.min(letters, 14);
    const points = [...nodes.map((node) => node.at), ...arcs.flatMap((arc) => arc.course)];
    const top = points.reduce((least, [, y]) => Math.min(least, y), 0);
    /** @param {number[]} point */
    const place = ([column, y]) => [0.6 + column * (width + GAP), (y - top + 0.65) * ROW];
    const [across, down] = [0, 1].map((axis) =>
      points.reduce((most, point) => Math.max(most, place(point)[axis]), 0),
    );
    const size = [across + width + 0.8, down + 0.6 * ROW];

    this.#canvas.classList.toggle("few", nodes.length <= FEW_TASKS);
    this.#arcs = arcs.map(({ course }) => svg("path", { d: arrow(course.map(place), width) }));
    this.#nodes = new Map(
      nodes.map(({ id, at }) => {
        const [x, y] = place(at);
        const style = { left: `${x}em`, top: `${y}em`, width: `${width}em` };
        const attributes = { ...taskAttributes(id, this.#actions), class: "node", style };
        const time = html("small", {}, this.#tasks.get(id)?.time);
        return [id, html("button", attributes, html("span", {}, id), time)];
      }),
    );
    Object.assign(this.#canvas.style, { width: `${size[0]}em`, height: `${size[1]}em` });
    const viewBox = `0 0 ${size.join(" ")}`;
    fill(this.#canvas, svg("svg", { viewBox, "aria-hidden": "true" }, this.#arcs), [
      ...this.#nodes.values(),
    ]);
  }

  /**
   * The nearest task in that direction.
   * @param {string} task
   * @param {number} right
   * @param {number} up
   */
  #neighbour(task, right, up) {
    const { nodes } = this.#layout;
    const [column, height] = nodes.find((node) => node.id === task)?.at ?? [];
    const ahead = nodes.filter(
      ({ at: [x, y] }) => x === column + right && (right !== 0 || (height - y) * up > 0),
    );
    return ahead.sort((a, b) => Math.abs(a.at[1] - height) - Math.abs(b.at[1] - height))[0]?.id;
  }
}

/**
 * A path from one task's right edge, through the columns on its way, to a head at another's left.
 * @param {number[][]} course The left edge of each column, at the arc's height there.
 * @param {number} width
 */
function arrow(course, width) {
  const parts = course.slice(1).map(([x, y], index) => {
    const [from, height] = [course[index][0] + width, course[index][1]];
    const middle = (from + x - 0.4) / 2;
    const start = `${index ? "L" : "M"}${from} ${height}`;
    return `${start}C${middle} ${height} ${middle} ${y} ${x - 0.4} ${y}H${x}`;
  });
  return `${parts.join("")}m-.4 -.25l.4 .25l-.4 .25`;
}
