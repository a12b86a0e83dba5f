/** Changes to a plan, which is a list of tasks for each station. None alters its argument. */

/** @import { Task } from "./types.js" */

/**
 * A task's station from 1, or 0 if it has none.
 * @param {string[][]} stations
 * @param {string} task
 */
export function stationOf(stations, task) {
  return 1 + stations.findIndex((tasks) => tasks.includes(task));
}

/**
 * A station's tasks once another has joined them: at `position`, or else before the first that
 * waits for it.
 * @param {string[]} present
 * @param {string} task
 * @param {Map<string, Task>} tasks
 * @param {number} [position]
 */
export function joined(present, task, tasks, position) {
  const others = present.filter((other) => other !== task);
  const waiting = others.findIndex((other) => tasks.get(other)?.predecessors.includes(task));
  const place = Math.max(0, position ?? (waiting < 0 ? others.length : waiting));
  return [...others.slice(0, place), task, ...others.slice(place)];
}

/**
 * The plan with a task at another station, which may be a new last one, or 0 for none.
 * @param {string[][]} stations
 * @param {string} task
 * @param {number} station
 * @param {Map<string, Task>} tasks
 * @param {number} [position]
 */
export function withMove(stations, task, station, tasks, position) {
  return Array.from({ length: Math.max(stations.length, station) }, (_, index) => {
    const present = stations[index] ?? [];
    if (index + 1 === station) return joined(present, task, tasks, position);
    return present.filter((other) => other !== task);
  });
}

/**
 * @param {string[][]} stations
 * @param {number} after The station that the new one follows, or 0.
 */
export function withStation(stations, after) {
  return [...stations.slice(0, after), [], ...stations.slice(after)];
}

/**
 * Its tasks are left with no station.
 * @param {string[][]} stations
 * @param {number} station
 */
export function withoutStation(stations, station) {
  return stations.filter((_, index) => index + 1 !== station);
}
