/** A form's controls. They outlive each redrawing, so that nothing being typed is lost. */

import { html, refill } from "./components/dom.js";

/** @import { Field } from "./shapes.js" */

/** @param {string} name */
export const controlId = (name) => `field-${name}`;

export class Fields {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();
  #built = "";
  #onChange;
  element = html("div", { class: "fields" });

  /** @param {(field: Field, value: string) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * @param {Field[]} fields
   * @param {Record<string, string>} values Those that replace the fields' own.
   */
  draw(fields, values) {
    const built = JSON.stringify(fields);
    if (built !== this.#built) {
      const typing = [...this.#controls].find(([, control]) => isBeingTyped(control));
      // Removing a control in which something was typed would send that as a change.
      this.#controls = new Map();
      refill(this.element, fields.map(this.#field, this));
      const successor = typing && this.#controls.get(typing[0]);
      if (typing && successor)
        Object.assign(successor, { value: typing[1].value }).dataset.typed = "yes";
    }
    this.#built = built;
    for (const { name, value } of fields) {
      const control = this.#controls.get(name);
      if (control && !isBeingTyped(control)) control.value = values[name] ?? value;
    }
  }

  /** @param {Field} field */
  #field(field) {
    const { name, label, help, example, choices = [] } = field;
    const commit = () => {
      if (this.#controls.get(name) !== control || !control.dataset.typed) return;
      delete control.dataset.typed;
      this.#onChange(field, control.value.trim());
    };
    const attributes = {
      id: controlId(name),
      "data-key": name,
      input: () => (control.dataset.typed = "yes"),
      change: commit,
      blur: commit,
    };
    const control = choices.length
      ? html("select", attributes, options(field))
      : html("input", {
          ...attributes,
          placeholder: example,
          autocomplete: "off",
          spellcheck: "false",
        });
    this.#controls.set(name, control);
    return html("div", { title: help }, html("label", { for: controlId(name) }, label), control);
  }
}

/** @param {HTMLElement} control */
export function isBeingTyped(control) {
  return control === document.activeElement && Boolean(control.dataset.typed);
}

/** @param {Field} field */
function options({ choices = [], labels = {}, barred = [], value }) {
  const all = choices.includes(value) ? choices : [value, ...choices];
  return all.map((choice) => {
    const attributes = { value: choice, disabled: barred.includes(choice) };
    return html("option", attributes, labels[choice] ?? (choice || "—"));
  });
}
