/** The library's messages suggest flags. Here each becomes a button that does what the flag would. */

import { button } from "./components/dom.js";
import { controlId } from "./fields.js";

/** @import { Child } from "./components/dom.js" */
/** @import { Question } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const FLAG = /(--columns "[^"]*"|--sheet "[^"]*"|--precedence (?:FILE|rows|none)|--[a-z][a-z-]*)/;

/**
 * @param {string} text
 * @param {Question} question
 * @param {Store} store
 * @returns {Child[]}
 */
export function message(text, question, store) {
  return text
    .split(FLAG)
    .map((piece, index) => (index % 2 ? remedy(piece, question, store) : piece));
}

/**
 * @param {string} suggestion
 * @param {Question} question
 * @param {Store} store
 */
function remedy(suggestion, { form, reading }, store) {
  const [flag, quoted = ""] = suggestion.split(/ (.*)/);
  const value = quoted.replace(/^"|"$/g, "");
  const link = { class: "link" };
  if (flag === "--columns") {
    if (!value || value.includes("=...")) {
      return button("the table’s drop-downs", () => store.show("table"), link);
    }
    const pairs = value.split(/,(?=[^,=]+=)/).map((pair) => pair.split(/=(.*)/, 2));
    return button(value, () => store.changeSource({ columns: Object.fromEntries(pairs) }), link);
  }
  if (value && value !== "FILE") {
    const option = flag.slice("--".length);
    const options = () => ({ ...store.work.source?.options, [option]: value });
    return button(`${option} ${value}`, () => store.changeSource({ options: options() }), link);
  }
  const fields = [...Object.values(form).flat(), ...reading.options];
  const field = fields.find((each) => each.flag === flag);
  if (!field) return suggestion;
  const focus = () => {
    if (reading.options.includes(field)) store.show("table");
    const control = document.getElementById(controlId(field.name));
    control?.closest("details")?.setAttribute("open", "");
    setTimeout(() => control?.focus());
  };
  return button(value ? `${field.label} from a file` : field.label, focus, link);
}
