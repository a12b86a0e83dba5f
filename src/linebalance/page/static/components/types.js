/** What the components draw. They get all of it from outside, and know nothing of a server. */

/**
 * @typedef {object} Task
 * @property {string} id
 * @property {string} name
 * @property {string} time As it is shown, with its unit.
 * @property {string[]} predecessors
 */

/**
 * A task in its station's bar. Times count from the start of the cycle.
 * @typedef {object} Block
 * @property {string} id
 * @property {number} start
 * @property {number} time
 * @property {number} [setup] The time that follows it.
 * @property {number[]} [hands] Those of the station's two hands that it takes: 0, 1 or both.
 * @property {boolean} [back] Whether it is on a U-line's back leg.
 * @property {boolean} [moved] Whether it has left today's station.
 */

/**
 * @typedef {object} Station
 * @property {number} number From 1.
 * @property {Block[]} blocks
 * @property {string} load As it is shown.
 * @property {number} capacity The time that it has, or 0 if no cycle time is known.
 * @property {number} [margin] The time that it keeps in hand.
 * @property {string[]} [notes] What stands under its bar, beside the board's `headers`.
 */

/**
 * A broken rule, or one constraint of a conflict.
 * @typedef {object} Violation
 * @property {string} text
 * @property {string[]} tasks
 * @property {number[]} stations
 * @property {string[] | null} arc
 */

/**
 * A plan as it is drawn.
 * @typedef {object} Board
 * @property {Station[]} stations
 * @property {string[]} unplaced
 * @property {Violation[]} violations
 * @property {string} cycle The cycle time as it is shown.
 * @property {number} [height] The least time that the bars have room for.
 * @property {string[]} [headers] What each of a station's notes is.
 * @property {string[]} [hands] The names of a station's two hands, if it has two.
 */

/** @typedef {"fits" | "full" | "breaks"} Welcome What a task would meet at a station. */

/**
 * What stands out.
 * @typedef {object} Marks
 * @property {string | null} [selected]
 * @property {Record<number, Welcome>} [places] For the selected task, by station.
 * @property {Set<string>} [pinned]
 * @property {Set<string>} [candidates]
 * @property {Violation[]} [conflict]
 */

/**
 * What the user does to a task.
 * @typedef {object} TaskActions
 * @property {(task: string) => void} onSelect
 * @property {(task: string, station: number, position?: number) => void} [onMove] Station 0 is
 *   none. `position` counts the station's other tasks that come first. Without this, nothing moves.
 */

export {};
