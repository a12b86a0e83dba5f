/** Getting in: an example, a chosen or dropped file, or cells pasted from a spreadsheet. */

import { call, upload } from "./api.js";
import { button, closest, fill, html } from "./components/dom.js";
import { clearComplaint } from "./notices.js";

/** @import { Store } from "./store.js" */

const PASTED = "pasted.txt";

/**
 * Let the user choose a file, and upload it.
 * @returns {Promise<string | null>} The upload's id, or null if none is chosen.
 */
export function chooseFile() {
  return new Promise((resolve) => {
    const input = html("input", { type: "file", cancel: () => resolve(null) });
    input.onchange = () =>
      resolve(input.files?.[0] ? upload(input.files[0].name, input.files[0]) : null);
    input.click();
  });
}

/**
 * @param {Store} store
 * @param {() => void} onOpen
 */
export function opening(store, onOpen) {
  /**
   * @param {string | null} file
   * @param {boolean} [asTable] Whether to show first how it was read.
   */
  function open(file, asTable = true) {
    if (!file) return;
    clearComplaint();
    onOpen();
    store.open(file);
    if (asTable) store.show("table");
  }

  /** @param {string} text */
  const paste = async (text) => open(await upload(PASTED, text));

  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", async (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    open(await upload(file.name, file));
  });
  window.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!closest(event.target, "input, textarea") && text.trim().includes("\n")) paste(text);
  });

  const cells = html("textarea", {
    rows: 6,
    "aria-label": "Cells from a spreadsheet",
    placeholder: "Task\tTime\tPredecessors\nA\t30\nB\t25\tA",
  });
  const examples = html("ul", { class: "examples" });
  const element = html(
    "main",
    { class: "opening" },
    html("h2", {}, "Open a line"),
    html("p", {}, "It stays on this computer, and your own file is never changed."),
    html(
      "div",
      { class: "ways" },
      html(
        "section",
        { class: "dropping" },
        html("h3", {}, "Drop a file here"),
        html("p", {}, "A workbook, a CSV file, a problem file or a benchmark file."),
        button("Choose a file…", async () => open(await chooseFile()), { class: "primary" }),
      ),
      html(
        "section",
        {},
        html("h3", {}, "Or paste cells, with their headers"),
        cells,
        button("Read these cells", () => (cells.value.trim() ? paste(cells.value) : cells.focus())),
      ),
    ),
    html("h3", {}, "Or try an example"),
    examples,
  );

  /** @param {{ file: string, title: string }[]} bundled */
  function list(bundled) {
    const items = bundled.map(({ file, title }) => {
      const click = async () => open((await call("example", file)).file, false);
      return html(
        "li",
        {},
        html("button", { type: "button", click }, title, html("small", {}, file)),
      );
    });
    fill(examples, items);
  }

  return { element, list };
}
