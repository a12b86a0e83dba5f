/** Solve and Stop, and following the server while it works on a plan or a bound. */

import { call } from "./api.js";
import { button, fill, html, svg } from "./components/dom.js";
import { announce, clearComplaint, complain } from "./notices.js";

/** @import { Plan } from "./shapes.js" */
/** @import { Store } from "./store.js" */

/**
 * @typedef {object} Progress
 * @property {number} revision
 * @property {boolean} busy
 * @property {Running | null} solve
 */

/**
 * @typedef {object} Running
 * @property {boolean} running
 * @property {boolean} stopping
 * @property {number} seconds
 * @property {Plan} plan
 * @property {string} state
 * @property {string} failure
 * @property {boolean} infeasible
 * @property {(number | null)[][]} trace Seconds, the best plan's value, and the bound.
 */

const WORTH_A_CHART = 0.5;
const PAUSE_MS = 150;

/**
 * The settings as the server takes them.
 * @param {Store} store
 */
export function settingsOf({ work }) {
  return Object.fromEntries(Object.entries(work.settings).filter(([, value]) => value));
}

/**
 * @param {Store} store
 * @param {() => void} onNews
 */
export function solving(store, onNews) {
  let [running, following, again, revision] = [false, false, false, -1];
  const action = button("Solve", () => (running ? call("stop") : solve()), { class: "primary" });
  const state = html("div", { class: "progress" });

  async function solve() {
    clearComplaint();
    const { id } = await call("solve", { question: store.question, settings: settingsOf(store) });
    if (store.screen === "table") store.show("plan");
    store.change({ solver: { solve: id }, shown: "solver" });
    running = true;
    await follow();
  }

  async function follow() {
    again = true;
    if (following) return;
    following = true;
    try {
      while (again) {
        again = false;
        const id = store.work.solver?.solve ?? "";
        /** @type {Progress} */
        const progress = await call("progress", id);
        if (id === (store.work.solver?.solve ?? "")) take(progress);
        again ||= progress.busy;
        if (again) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
    } finally {
      following = false;
    }
  }

  /** @param {Progress} progress */
  function take({ solve, revision: latest }) {
    const ended = running && !solve?.running;
    running = Boolean(solve?.running);
    action.textContent = !running ? "Solve" : solve?.stopping ? "Stopping…" : "Stop";
    fill(state, solve && [chart(solve), html("p", {}, solve.state)]);
    if (ended && solve?.failure) complain(solve.failure);
    if (ended && solve) announce(solve.state);
    // A conflict is best seen on a plan that has the tasks at stations.
    if (ended && solve?.infeasible) store.amend({ shown: "yours" });
    if (solve && JSON.stringify(solve.plan) !== JSON.stringify(store.work.solver)) {
      store.amend({ solver: solve.plan });
    }
    if (latest !== revision) onNews();
    revision = latest;
  }

  let followed = "";
  store.addEventListener("change", () => {
    const id = store.work.solver?.solve ?? "";
    // Undoing a solve, or opening another file, leaves nobody to stop it.
    if (running && !id) call("stop");
    if (id !== followed) follow();
    followed = id;
  });

  return { element: html("div", {}, action, state), follow };
}

/**
 * The best plan's value and the bound, over time.
 * @param {Running} solve
 */
function chart({ trace, seconds }) {
  const values = trace.flatMap((point) => point.slice(1)).filter((value) => value !== null);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const first = Number(trace[0]?.[0]);
  if (!(high > low) || seconds - first < WORTH_A_CHART) return null;
  const lines = ["plan", "bound"].map((kind, index) => {
    const steps = trace.flatMap(([time, ...both]) => {
      const value = both[index];
      return value === null
        ? []
        : [
            [
              (100 * (Number(time) - first)) / (seconds - first),
              (30 * (high - value)) / (high - low),
            ],
          ];
    });
    const path = steps.map(([x, y], step) => (step ? `H${x}V${y}` : `M${x} ${y}`)).join("");
    return path && svg("path", { class: kind, d: `${path}H100` });
  });
  const label = "The best plan and the bound over time";
  return svg(
    "svg",
    { viewBox: "0 -2 100 34", role: "img", "aria-label": label },
    svg("title", {}, label),
    lines,
  );
}
