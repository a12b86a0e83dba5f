/** The station bars: each station's tasks stacked against the cycle time, and those with none. */

import { button, byKey, fill, html, keepingFocus, reveal } from "./dom.js";
import { handleTasks, keyOf, markTasks, seatsOf, taskAttributes } from "./handling.js";

/** @import { Block, Board, Marks, Station, Task, TaskActions } from "./types.js" */

/**
 * @typedef {object} StationActions
 * @property {(after: number) => void} [onAdd]
 * @property {(station: number) => void} [onRemove]
 */

const FEW_STATIONS = 8;
const MANY_STATIONS = 60;
const HEADROOM = 1.08;
const WELCOMES = { fits: "✓ fits", full: "too full", breaks: "✕ no" };

export class StationBars {
  /** @type {Board | null} */
  #board = null;
  /** @type {Map<string, Task>} */
  #tasks = new Map();
  /** @type {{ signature: string, element: HTMLElement }[]} */
  #drawn = [];
  #shownAt = "";
  #actions;
  #headers = html("div", { class: "headers", "aria-hidden": "true" });
  #row = html("div", { class: "stations", "data-scroll": true }, this.#headers);
  #tray = html("div", { class: "tray", "data-drop": 0, role: "group" });
  #cycle = html("p", { class: "cycle" });
  element = html("div", { class: "bars" }, this.#cycle, this.#row, this.#tray);

  /** @param {TaskActions & StationActions} actions */
  constructor(actions) {
    this.#actions = actions;
    this.#tray.ariaLabel = "Tasks with no station";
    handleTasks(this.element, actions, () => this.#board, this.#neighbour.bind(this));
  }

  /**
   * Only the stations that have changed are built anew, which keeps a long line quick.
   * @param {Board} board
   * @param {Map<string, Task>} tasks
   * @param {number} [scale] The time at the top, for bars that stand beside others.
   */
  draw(board, tasks, scale = tallest(board)) {
    const sameTasks = tasks === this.#tasks;
    const broken = new Set(board.violations.flatMap((violation) => violation.stations));
    [this.#board, this.#tasks] = [board, tasks];
    this.element.style.setProperty("--scale", String(scale * HEADROOM || 1));
    this.element.classList.toggle("few", board.stations.length <= FEW_STATIONS);
    this.element.classList.toggle("many", board.stations.length >= MANY_STATIONS);
    this.element.classList.toggle("two-hands", Boolean(board.hands?.length));
    fill(this.#cycle, legend(board));
    fill(
      this.#headers,
      html("div", { class: "load" }, "Load"),
      html("div", { class: "number" }, "Station"),
      (board.headers ?? []).map((header) => html("div", { class: "note" }, header)),
    );
    keepingFocus(this.element, () => {
      for (const gone of this.#drawn.splice(board.stations.length)) gone.element.remove();
      board.stations.forEach((station, index) => {
        const signature = JSON.stringify([station, board.headers, broken.has(station.number)]);
        const old = this.#drawn[index];
        if (sameTasks && old?.signature === signature) return;
        const element = this.#station(station, broken.has(station.number));
        if (old) old.element.replaceWith(element);
        else this.#row.append(element);
        this.#drawn[index] = { signature, element };
      });
      const chips = board.unplaced.map((id) => this.#task(id, "no station", { class: "chip" }));
      fill(this.#tray, html("span", {}, "No station yet"), chips);
      this.#tray.hidden = !chips.length;
    });
  }

  /** @param {Marks} marks */
  mark(marks) {
    if (!this.#board) return;
    markTasks(this.element, this.#tasks, this.#board, marks);
    this.#drawn.forEach(({ element }, index) => {
      const welcome = marks.places?.[index + 1];
      if ((element.dataset.welcome ?? "") === (welcome ?? "")) return;
      element.dataset.welcome = welcome ?? "";
      fill(/** @type {Element} */ (element.firstChild), welcome && WELCOMES[welcome]);
    });
    const selected = marks.selected ?? "";
    const at = `${seatsOf(this.#board).get(selected)?.number} ${selected}`;
    if (at !== this.#shownAt) reveal(this.#row, byKey(this.#row, keyOf(selected)));
    this.#shownAt = at;
  }

  /**
   * @param {Station} station
   * @param {boolean} broken
   */
  #station({ number, blocks, load, capacity, margin, notes = [] }, broken) {
    const { onAdd, onRemove, onMove } = this.#actions;
    const noted = notes.map((note, index) => `${this.#board?.headers?.[index]} ${note}`);
    const label = [`Station ${number}`, `load ${load}`, ...noted, broken && "breaks a rule"];
    /** @param {string} text @param {string} title @param {() => void} act */
    const tool = (text, title, act) =>
      button(text, act, { title, "aria-label": title, "data-key": title });
    return html(
      "div",
      {
        class: broken ? "station broken" : "station",
        role: "group",
        "aria-label": label.filter(Boolean).join(", "),
        "data-drop": onMove && number,
      },
      html("div", { class: "welcome" }),
      html(
        "div",
        { class: capacity ? "bar" : "bar unlimited" },
        capacity > 0 && span("capacity", 0, capacity),
        blocks.flatMap((block) => this.#block(block, number)),
        margin ? span("margin", endOf(blocks), margin) : null,
        capacity > 0 && span("limit", capacity, 0),
      ),
      html("div", { class: "load" }, load),
      html("div", { class: "number" }, String(number)),
      notes.map((note, index) => html("div", { class: "note", title: noted[index] }, note)),
      html(
        "div",
        { class: "tools" },
        onRemove && tool("−", `Remove station ${number}`, () => onRemove(number)),
        onAdd && tool("+", `Add a station after ${number}`, () => onAdd(number)),
      ),
    );
  }

  /**
   * @param {Block} block
   * @param {number} station
   */
  #block({ id, start, time, setup, hands = [], back, moved }, station) {
    const where = [
      `station ${station}`,
      ...hands.map((hand) => this.#board?.hands?.[hand]),
      back && "back leg",
      moved && "moves",
    ];
    const attributes = {
      class: ["block", back && "back", moved && "moved"].filter(Boolean).join(" "),
      "data-hand": hands.length === 1 && hands[0],
      style: { "--start": start, "--time": time },
    };
    return [
      this.#task(id, where.filter(Boolean).join(", "), attributes),
      setup ? span("setup", start + time, setup) : null,
    ];
  }

  /**
   * @param {string} id
   * @param {string} where
   * @param {Record<string, unknown>} attributes
   */
  #task(id, where, attributes) {
    const task = this.#tasks.get(id);
    const label = [id, task?.name, task?.time, where].filter(Boolean).join(", ");
    const all = { ...taskAttributes(id, this.#actions), title: label, "aria-label": label };
    return html("button", { ...all, ...attributes }, html("span", {}, id));
  }

  /**
   * The tray counts as a station before the first.
   * @param {string} task
   * @param {number} right
   * @param {number} up
   */
  #neighbour(task, right, up) {
    const { unplaced = [], stations = [] } = this.#board ?? {};
    const bars = stations.map(({ blocks }) => blocks.map((block) => block.id));
    const columns = [unplaced, ...bars].filter((ids) => ids.length);
    const column = columns.findIndex((ids) => ids.includes(task));
    const position = columns[column].indexOf(task);
    if (columns[column] === unplaced && right) return unplaced[position + right] ?? columns[1]?.[0];
    const next = columns[column + right] ?? [];
    return next[Math.min(position + up, next.length - 1)];
  }
}

/**
 * The time that a board's bars need.
 * @param {Board} board
 */
export function tallest(board) {
  const heights = board.stations.map((s) =>
    Math.max(s.capacity, endOf(s.blocks) + (s.margin ?? 0)),
  );
  return Math.max(board.height ?? 0, ...heights);
}

/** @param {Block[]} blocks */
function endOf(blocks) {
  return Math.max(0, ...blocks.map((block) => block.start + block.time + (block.setup ?? 0)));
}

/**
 * @param {string} kind
 * @param {number} start
 * @param {number} time
 */
function span(kind, start, time) {
  return html("div", { class: kind, style: { "--start": start, "--time": time } });
}

/** @param {Board} board */
function legend({ cycle, stations, hands }) {
  const blocks = stations.flatMap((station) => station.blocks);
  const entries = {
    limit: cycle && `Cycle time ${cycle}`,
    moved: blocks.some((block) => block.moved) && "Moves",
    back: blocks.some((block) => block.back) && "Back leg",
    setup: blocks.some((block) => block.setup) && "Setup",
    margin: stations.some((station) => station.margin) && "Safety margin",
    hands: hands?.length ? `In each bar: ${hands.join(" | ")}. A gap is a wait.` : "",
  };
  return Object.entries(entries).map(
    ([kind, text]) => text && html("span", { "data-legend": kind }, text),
  );
}
