/** The table screen: how the file was read, and the choices and edits that mend it. */

import { upload } from "./api.js";
import { button, fill, html } from "./components/dom.js";
import { Fields } from "./fields.js";
import { grid } from "./grid.js";
import { chooseFile } from "./opening.js";

/** @import { Field, Reading, Scene } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const UPLOADED = "upload:";
const CHOOSE = "upload";

/** @param {Store} store */
export function tableScreen(store) {
  const options = new Fields(async ({ name, uploads }, chosen) => {
    const file = uploads && chosen === CHOOSE ? await chooseFile() : "";
    if (file === null) return store.show("table");
    const value = file ? UPLOADED + file : chosen;
    // Roles and edits go by position, so they belong to one sheet.
    const forgotten = name === "sheet" ? { columns: {}, edits: [], left_out: [] } : {};
    store.changeSource({ options: { ...store.work.source?.options, [name]: value }, ...forgotten });
  });
  const settings = new Fields(({ name }, value) =>
    store.changeSource({ columns: { ...store.work.source?.columns, [name]: value } }),
  );
  const [account, asText, cells] = [html("div", { class: "account" }), html("div"), grid(store)];
  const choices = html("div", { class: "choices" }, options.element, settings.element);
  const element = html("div", { class: "table-screen" }, account, asText, choices, cells.element);
  /** @type {Reading | null} */
  let drawn = null;

  /** @param {Scene} scene */
  function draw({ question: { reading } }) {
    const { source } = store.work;
    if (!source) return;
    const offered = reading.options.map((field) => withUploads(field, source.options[field.name]));
    options.draw(offered, source.options);
    settings.draw(reading.settings, source.columns);
    if (reading === drawn) return;
    drawn = reading;
    const onward = button("Go to the plan", () => store.show("plan"), { class: "primary" });
    fill(account, reading.account && [html("p", {}, `Read as: ${reading.account}.`), onward]);
    fill(asText, reading.text !== null && textEditor(reading, store));
    cells.draw(reading, source);
  }

  return { element, draw };
}

/**
 * @param {Field} field
 * @param {string} [value]
 * @returns {Field}
 */
function withUploads(field, value = "") {
  if (!field.uploads) return field;
  const given = value.startsWith(UPLOADED) ? [value] : [];
  const labels = { rows: "Each row after the last", [CHOOSE]: "From a file…" };
  return {
    ...field,
    choices: [...(field.choices ?? []), ...given, CHOOSE],
    labels: given.length ? { ...labels, [value]: "From the chosen file" } : labels,
  };
}

/**
 * @param {Reading} reading
 * @param {Store} store
 */
function textEditor({ file, text, rows }, store) {
  const area = html(
    "textarea",
    { rows: 14, "aria-label": "The file’s text", spellcheck: "false" },
    text,
  );
  const read = async () => store.changeSource({ file: await upload(file, area.value) });
  const summary = html("summary", {}, "Mend a copy of the file as text");
  return html("details", { open: !rows.length }, summary, area, button("Read it again", read));
}
