/** What the page keeps, and what the server answers. */

/** @import { Board, Task, Violation } from "./components/types.js" */
/** @import { Layout } from "./components/diagram.js" */
/** @import { Launch } from "./components/conveyor.js" */

/**
 * @typedef {object} Source
 * @property {string} file The id of its upload.
 * @property {Record<string, string>} options
 * @property {Record<string, string>} columns
 * @property {{ row: string, column: number, text: string }[]} edits
 * @property {string[]} left_out
 */

/**
 * @typedef {object} Plan
 * @property {string[][]} [stations]
 * @property {string[]} [sequence]
 * @property {Record<string, unknown>} [parts]
 * @property {string} [solve]
 */

/**
 * All that the user has done. Undo goes from one of these to another.
 * @typedef {object} Work
 * @property {Source | null} source
 * @property {Record<string, string>} keys
 * @property {Record<string, number>} pins
 * @property {Record<string, string>} settings
 * @property {Plan | null} yours
 * @property {Plan | null} solver
 * @property {PlanName} shown
 */

/** @typedef {"today" | "yours" | "solver"} PlanName */
/** @typedef {"plan" | "table" | "compare"} ScreenName */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [flag]
 * @property {string} [help]
 * @property {string} [example]
 * @property {string[]} [choices]
 * @property {Record<string, string>} [labels] For some of the choices.
 * @property {string[]} [barred] Choices that cannot be made.
 * @property {string} value The file's own.
 * @property {boolean} [uploads] Whether it may name a further file.
 */

/**
 * @typedef {object} Reading
 * @property {string} file
 * @property {string} account
 * @property {string} refusal
 * @property {string | null} text
 * @property {{ header: string, role: string, named: boolean, editable: boolean }[]} columns
 * @property {GridRow[]} rows
 * @property {string[]} roles
 * @property {Field[]} options
 * @property {Field[]} settings
 */

/** @typedef {{ key: string, place: string, kind: string, cells: string[], editable: boolean }} GridRow */

/**
 * A question as the server understood it. It has no `start` if its file is refused.
 * @typedef {object} Question
 * @property {boolean} is_mix
 * @property {string} title
 * @property {string} asked
 * @property {string} refusal
 * @property {string[]} warnings
 * @property {Reading} reading
 * @property {{ goal: Field[], objectives: Field[], more: Field[], settings: Field[] }} form
 * @property {Plan | null} start
 * @property {Plan | null} today
 * @property {(Task & { today: number | null })[]} tasks
 * @property {Layout} layout
 * @property {Record<string, number>} pins The file's own.
 * @property {string[]} todays_stations
 * @property {boolean} ordered Whether the order within a station matters.
 * @property {boolean} sequenceable
 */

/**
 * @typedef {object} RuleStep
 * @property {number} station
 * @property {string[]} chosen
 * @property {string[]} candidates
 * @property {string} text
 */

/**
 * @typedef {object} Judgement
 * @property {string} status
 * @property {string[]} verdict
 * @property {string[]} remarks
 * @property {Record<string, string>} figures
 * @property {Violation[]} conflict
 * @property {(number | null)[]} matched
 * @property {{ ranking: string, steps: RuleStep[] } | null} rule
 * @property {boolean} busy Whether the server is at work on a bound or a plan.
 */

/** @typedef {Judgement & Board & Launch} Judged A plan for a line or a mix, as the checker sees it. */

/**
 * What the screens draw.
 * @typedef {object} Scene
 * @property {Work} work
 * @property {Question} question
 * @property {Map<string, Question["tasks"][number]>} tasks
 * @property {Partial<Record<PlanName, Plan>>} plans
 * @property {PlanName} shown
 * @property {Partial<Record<PlanName, Judged>>} judged
 */

export {};
