/** The cells as they were read, under each column's role. */

import { button, byKey, html, refill } from "./components/dom.js";
import { isBeingTyped } from "./fields.js";

/** @import { GridRow, Reading, Source } from "./shapes.js" */
/** @import { Store } from "./store.js" */

const ROWS_AT_ONCE = 100;
const NOT_USED = "ignore";
// The roles that several columns can have at once.
const SHARED_ROLES = [NOT_USED, "predecessors", "attributes", "times", "parts"];
/** @type {Record<string, string>} */
const ROLE_LABELS = {
  [NOT_USED]: "not used",
  station: "today’s station",
  stations: "allowed stations",
};

/** @param {Store} store */
export function grid(store) {
  const element = html("div");
  let [first, redrawing] = [0, false];

  /**
   * @param {Reading} reading
   * @param {Source} source
   */
  function draw(reading, source) {
    const faulty = reading.rows.findIndex((row) => isAtFault(row, reading));
    if (faulty >= 0) first = faulty - (faulty % ROWS_AT_ONCE);
    if (first >= reading.rows.length) first = 0;
    show(reading, source);
  }

  /**
   * @param {Reading} reading
   * @param {Source} source
   */
  function show(reading, source) {
    const { columns, rows } = reading;
    const heads = columns.map((column, index) =>
      html("th", { scope: "col" }, column.role && roleChoice(reading, index), column.header),
    );
    const body = rows.slice(first, first + ROWS_AT_ONCE).map((row) => line(row, reading, source));
    const head = html("thead", {}, html("tr", {}, html("th", { scope: "col" }, "Place"), heads));
    const box = html("div", { class: "grid" }, html("table", {}, head, html("tbody", {}, body)));
    const { scrollTop = 0, scrollLeft = 0 } = element.querySelector(".grid") ?? {};
    const old = document.activeElement;
    const typed = old instanceof HTMLInputElement && isBeingTyped(old) ? old : null;
    redrawing = true;
    refill(element, rows.length > 0 && box, rows.length > ROWS_AT_ONCE && pager(reading, source));
    redrawing = false;
    box.scrollTo(scrollLeft, scrollTop);
    const successor = typed && byKey(element, typed.dataset.key ?? "");
    if (typed && successor) Object.assign(successor, { value: typed.value }).dataset.typed = "yes";
  }

  /**
   * @param {Reading} reading
   * @param {Source} source
   */
  function pager(reading, source) {
    const [count, last] = [reading.rows.length, first + ROWS_AT_ONCE];
    /** @param {number} step */
    const turn = (step) => () => {
      first += step;
      show(reading, source);
    };
    return html(
      "p",
      { class: "buttons" },
      button("Earlier rows", turn(-ROWS_AT_ONCE), { disabled: first === 0 }),
      button("Later rows", turn(ROWS_AT_ONCE), { disabled: last >= count }),
      `${first + 1} to ${Math.min(last, count)} of ${count}`,
    );
  }

  /**
   * @param {GridRow} row
   * @param {Reading} reading
   * @param {Source} source
   */
  function line(row, reading, source) {
    const { key, kind, editable } = row;
    const place = row.place.split(", ").at(-1) || key;
    const toggle = () => {
      const others = (store.work.source?.left_out ?? []).filter((other) => other !== key);
      store.changeSource({ left_out: kind === "left out" ? others : [...others, key] });
    };
    const canLeaveOut = editable && reading.roles.length > 0 && kind !== "skipped";
    const box = {
      type: "checkbox",
      checked: kind === "read",
      change: toggle,
      "data-key": `use ${key}`,
    };
    const cells = row.cells.map((text, column) => {
      const { header, editable: open } = reading.columns[column];
      const edited = source.edits.some((edit) => edit.row === key && edit.column === column);
      const content = editable && open ? cell(key, column, `${header}, ${place}`, text) : text;
      return html("td", { class: edited && "edited" }, content);
    });
    return html(
      "tr",
      { "data-kind": isAtFault(row, reading) ? "at fault" : kind },
      html(
        "th",
        { scope: "row", title: row.place },
        canLeaveOut && html("input", { ...box, "aria-label": `Use ${place}` }),
        place,
        ["skipped", "left out"].includes(kind) && html("small", {}, kind),
      ),
      cells,
    );
  }

  /**
   * @param {string} row
   * @param {number} column
   * @param {string} label
   * @param {string} value
   */
  function cell(row, column, label, value) {
    const commit = () => {
      if (redrawing || !input.dataset.typed) return;
      delete input.dataset.typed;
      const edits = store.work.source?.edits ?? [];
      const others = edits.filter((edit) => edit.row !== row || edit.column !== column);
      store.changeSource({ edits: [...others, { row, column, text: input.value }] });
    };
    const input = html("input", {
      value,
      size: Math.min(40, Math.max(4, value.length)),
      spellcheck: "false",
      "aria-label": label,
      "data-key": `cell ${row} ${column}`,
      input: () => (input.dataset.typed = "yes"),
      change: commit,
      blur: commit,
    });
    return input;
  }

  /**
   * @param {Reading} reading
   * @param {number} index
   */
  function roleChoice(reading, index) {
    const { header, role } = reading.columns[index];
    const choices = [...new Set([NOT_USED, ...reading.roles, role])].map((each) => {
      const attributes = { value: each, selected: each === role };
      return html("option", attributes, ROLE_LABELS[each] ?? each.replaceAll("_", " "));
    });
    const change = () => {
      const settings = reading.settings.map(({ name }) => [
        name,
        store.work.source?.columns[name] ?? "",
      ]);
      const roles = withRole(reading.columns, index, select.value);
      store.changeSource({ columns: { ...roles, ...Object.fromEntries(settings) } });
    };
    const attributes = { "aria-label": `Role of ${header}`, "data-key": `role ${index}`, change };
    const select = html("select", { ...attributes, "data-role": role }, choices);
    return select;
  }

  return { element, draw };
}

/**
 * @param {GridRow} row
 * @param {Reading} reading
 */
function isAtFault({ place }, { refusal }) {
  return Boolean(place) && refusal.includes(`, ${place}:`);
}

/**
 * The `columns` option once a column has a new role. Columns go by their numbers.
 * @param {Reading["columns"]} columns
 * @param {number} changed
 * @param {string} role
 */
function withRole(columns, changed, role) {
  // Naming one column for a role would take it from those that share it, so they are named too.
  const touched = [role, columns[changed].role].filter((each) => each !== NOT_USED);
  /** @type {Record<string, number[]>} */
  const numbers = {};
  columns.forEach((column, index) => {
    const displaced = column.role === role && !SHARED_ROLES.includes(role);
    const stays = !displaced && (column.named || touched.includes(column.role));
    if (index === changed || stays)
      (numbers[index === changed ? role : column.role] ??= []).push(index + 1);
  });
  return Object.fromEntries(Object.entries(numbers).map(([each, all]) => [each, all.join("+")]));
}
