/** A launch order whose units can be dragged, with each station's overloads below it. */

import { byKey, closest, html, refill } from "./dom.js";
import { draggable } from "./drag.js";

/**
 * @typedef {object} Overload
 * @property {number} station From 1.
 * @property {number} time
 * @property {string} text
 */

/**
 * @typedef {object} Launch
 * @property {string[]} models Every model, in the order of their colours.
 * @property {{ model: string, overloads: Overload[] }[]} units
 * @property {string[]} totals Each station's overload in all, as it is shown.
 */

const COLOURS = 8;

export class Conveyor {
  /** @type {Launch} */
  #launch = { models: [], units: [], totals: [] };
  #drawn = "";
  #focused = 0;
  #onMove;
  element = html("div", { class: "conveyor", "data-scroll": true, role: "group" });

  /** @param {(from: number, to: number) => void} [onMove] Positions count from 0. */
  constructor(onMove) {
    this.#onMove = onMove;
    this.element.ariaLabel = "Launch order";
    draggable(this.element, {
      onPress: (position) => this.#focus(Number(position)),
      onDrop: (position, target) => this.#move(Number(position), Number(target.dataset.drop)),
      label: (position) => this.#launch.units[Number(position)].model,
    });
    this.element.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step || !closest(event.target, "button")) return;
      event.preventDefault();
      if (event.shiftKey) this.#move(this.#focused, this.#focused + step);
      else this.#focus(this.#focused + step);
    });
  }

  /** @param {Launch} launch */
  draw(launch) {
    const { models, units, totals } = launch;
    const signature = JSON.stringify([models, units, totals]);
    if (signature === this.#drawn) return;
    [this.#launch, this.#drawn] = [launch, signature];
    this.#focused = Math.min(this.#focused, units.length - 1);
    const overloads = units.flatMap((unit) => unit.overloads);
    const worst = overloads.reduce((most, overload) => Math.max(most, overload.time), 0);
    const letters = Math.max(...models.map((model) => model.length));
    this.element.style.setProperty("--stations", String(totals.length));
    this.element.style.setProperty("--letters", String(letters));
    const labels = totals.map((total, index) =>
      html("div", {}, `Station ${index + 1}`, html("b", {}, total)),
    );
    refill(
      this.element,
      html(
        "div",
        { class: "labels" },
        html("div", {}, "Overload at", html("b", {}, "in all")),
        labels,
      ),
      units.map((unit, position) => this.#unit(unit, position, worst)),
    );
  }

  /**
   * @param {Launch["units"][number]} unit
   * @param {number} position
   * @param {number} worst
   */
  #unit({ model, overloads }, position, worst) {
    const over = overloads.map(({ station, text }) => `overload ${text} at station ${station}`);
    const label = [`Unit ${position + 1}`, `model ${model}`, ...over].join(", ");
    const attributes = {
      type: "button",
      tabindex: position === this.#focused ? 0 : -1,
      title: label,
      "aria-label": label,
      "data-key": `unit ${position}`,
      "data-drag": this.#onMove && position,
      "data-colour": this.#launch.models.indexOf(model) % COLOURS,
    };
    return html(
      "div",
      { class: "unit", "data-drop": this.#onMove && position },
      html("button", attributes, html("small", {}, String(position + 1)), model),
      overloads.map(({ station, time, text }) => {
        const style = { "grid-row": station + 1, "--share": time / worst };
        return html("div", { class: "overload", "aria-hidden": "true", style }, text);
      }),
    );
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #move(from, to) {
    if (!this.#onMove || from === to || !this.#launch.units[to]) return;
    this.#focus(to);
    this.#onMove(from, to);
  }

  /** @param {number} position */
  #focus(position) {
    const unit = byKey(this.element, `unit ${position}`);
    if (!unit) return;
    byKey(this.element, `unit ${this.#focused}`)?.setAttribute("tabindex", "-1");
    this.#focused = position;
    unit.tabIndex = 0;
    unit.focus();
  }
}
