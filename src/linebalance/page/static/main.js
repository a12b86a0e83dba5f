/** The page: its header and screens, which are drawn anew whenever the work changes. */

import { call } from "./api.js";
import { compareScreen } from "./compare.js";
import { button, closest, fill, html, refill } from "./components/dom.js";
import { downloads } from "./downloads.js";
import { lineScreen } from "./line.js";
import { message } from "./message.js";
import { complain, notices } from "./notices.js";
import { opening } from "./opening.js";
import { Scenes } from "./scene.js";
import { sequenceScreen } from "./sequence.js";
import { sidebar } from "./sidebar.js";
import { solving } from "./solving.js";
import { Store } from "./store.js";
import { tableScreen } from "./table.js";

/** @import { Scene, ScreenName } from "./shapes.js" */

const [store, scenes] = [new Store(), new Scenes()];
/** @type {Scene | null} */
let scene = null;
let [choosingFile, drawing, outdated] = [false, false, false];

const solver = solving(store, () => {
  scenes.expire();
  redraw();
});
const [side, saving] = [sidebar(store, solver.element), downloads(store)];
const start = opening(store, () => (choosingFile = false));
const screens = {
  table: tableScreen(store),
  line: lineScreen(store),
  sequence: sequenceScreen(store),
  compare: compareScreen(store),
};

/** @type {[ScreenName, string][]} */
const TABS = [
  ["table", "Table"],
  ["plan", "Plan"],
  ["compare", "Side by side"],
];
const tabs = TABS.map(([screen, label]) =>
  button(label, () => {
    choosingFile = false;
    store.show(screen);
  }),
);
const [title, asked, doubts] = [html("h1", {}, "linebalance"), html("p"), html("div")];
const undo = button("Undo", () => store.undo(), { "aria-keyshortcuts": "Control+Z" });
const redo = button("Redo", () => store.redo(), { "aria-keyshortcuts": "Control+Shift+Z" });
const save = button("Download…", () => scene && saving.open(scene));
const open = button("Open…", () => {
  choosingFile = true;
  redraw();
});
const navigation = html("nav", { "aria-label": "Screens" }, tabs);
const all = Object.values(screens).map((screen) => screen.element);
const workspace = html(
  "div",
  { class: "workspace", hidden: true },
  side.element,
  html("main", {}, doubts, all),
);
start.element.hidden = true;

fill(
  document.body,
  html(
    "header",
    {},
    html("div", { class: "title" }, title, asked),
    navigation,
    html("div", { class: "buttons" }, undo, redo, open, save),
  ),
  notices,
  start.element,
  workspace,
  saving.element,
);

/** One drawing is under way at a time, and the changes made meanwhile share the next. */
async function redraw() {
  [undo.disabled, redo.disabled] = [!store.past.length, !store.future.length];
  outdated = true;
  if (drawing) return;
  drawing = true;
  document.body.ariaBusy = "true";
  try {
    while (outdated) {
      outdated = false;
      const next = store.work.source ? await scenes.of(store) : null;
      if (outdated && next?.work !== store.work && next?.work.solver === store.work.solver)
        continue;
      scene = next;
      drawHeader();
      if (scene && !choosingFile) drawWorkspace(scene);
    }
  } finally {
    drawing = false;
    document.body.ariaBusy = "false";
  }
}

function drawHeader() {
  const question = scene?.question;
  const atStart = choosingFile || !question;
  [start.element.hidden, workspace.hidden, navigation.hidden] = [!atStart, atStart, !question];
  title.textContent = question?.title ?? "linebalance";
  asked.textContent = asked.title = question?.asked ?? "";
  document.title = question ? `${question.title} – linebalance` : "linebalance";
  [open.disabled, save.disabled] = [atStart, atStart || !question.start];
  // A file that is refused has nothing to show but its table, and mending it should stay there.
  if (question && !question.start) store.screen = "table";
  TABS.forEach(([screen], index) => {
    tabs[index].ariaCurrent = String(!atStart && screen === store.screen);
    tabs[index].disabled = screen !== "table" && !question?.start;
  });
}

/** @param {Scene} scene */
function drawWorkspace(scene) {
  const { question } = scene;
  /** @param {string} text @param {string} kind */
  const doubt = (text, kind) =>
    html("p", { class: kind, role: kind === "refusal" && "alert" }, message(text, question, store));
  const signature = JSON.stringify([question.refusal, question.warnings]);
  if (doubts.dataset.drawn !== signature) {
    const warnings = question.warnings.map((text) => doubt(text, "warning"));
    refill(doubts, question.refusal && doubt(question.refusal, "refusal"), warnings);
  }
  doubts.dataset.drawn = signature;
  const ofPlan = question.is_mix ? screens.sequence : screens.line;
  const shown = store.screen === "plan" ? ofPlan : screens[store.screen];
  for (const { element } of Object.values(screens)) element.hidden = element !== shown.element;
  side.draw(scene);
  shown.draw(scene);
  if (Object.values(scene.judged).some((judged) => judged.busy)) solver.follow();
}

store.addEventListener("change", redraw);
window.addEventListener("unhandledrejection", (event) => complain(event.reason));
window.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = closest(event.target, "textarea, input[data-typed], dialog");
  if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key)) return;
  event.preventDefault();
  if (key === "z" && !event.shiftKey) store.undo();
  else store.redo();
});

const { work, file, examples } = await call("start");
start.list(examples);
store.resume(work, file);
