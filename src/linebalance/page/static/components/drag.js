/** Dragging by mouse, pen or finger, from a `data-drag` element to a `data-drop` one. */

import { closest, html } from "./dom.js";

// In pixels: how far a press must travel to be a drag, and the edge at which a box scrolls.
const THRESHOLD = 5;
const EDGE = 36;
const SCROLL_STEP = 14;

/**
 * @typedef {object} DragActions
 * @property {(item: string) => void} onPress
 * @property {(item: string, target: HTMLElement, x: number, y: number) => void} onDrop
 * @property {(item: string) => string} [label] What follows the pointer. By default, the item.
 */

/**
 * Let everything with `data-drag` in `root` be dragged. Escape cancels a drag.
 * @param {HTMLElement} root
 * @param {DragActions} actions
 */
export function draggable(root, actions) {
  root.addEventListener("pointerdown", (press) => {
    const item = closest(press.target, "[data-drag]")?.dataset.drag;
    if (item === undefined || press.button !== 0 || !press.isPrimary) return;
    actions.onPress(item);
    follow(root, item, press, actions);
  });
}

/**
 * @param {HTMLElement} root
 * @param {string} item
 * @param {PointerEvent} press
 * @param {DragActions} actions
 */
function follow(root, item, press, actions) {
  const ghost = html("div", { class: "ghost" }, actions.label?.(item) ?? item);
  const listening = new AbortController();
  let [x, y] = [press.clientX, press.clientY];
  /** @type {HTMLElement | null} */
  let target = null;

  function aim() {
    const under = closest(document.elementFromPoint(x, y), "[data-drop]");
    if (under !== target) target?.classList.remove("target");
    target = under;
    target?.classList.add("target");
    ghost.style.translate = `${x + 12}px ${y + 12}px`;
  }

  function animate() {
    if (listening.signal.aborted) return;
    scrollAtEdge(closest(document.elementFromPoint(x, y), "[data-scroll]"), x, y);
    aim();
    requestAnimationFrame(animate);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    if (event.pointerId !== press.pointerId) return;
    [x, y] = [event.clientX, event.clientY];
    if (!ghost.isConnected && Math.hypot(x - press.clientX, y - press.clientY) >= THRESHOLD) {
      // The pressed element may be drawn anew during the drag, and its events would then be lost.
      root.setPointerCapture(press.pointerId);
      document.body.append(ghost);
      document.body.classList.add("dragging");
      animate();
    }
  }

  function end() {
    listening.abort();
    ghost.remove();
    document.body.classList.remove("dragging");
    target?.classList.remove("target");
  }

  /** @param {PointerEvent} event */
  function drop(event) {
    if (event.pointerId !== press.pointerId) return;
    if (ghost.isConnected) aim();
    end();
    if (target) actions.onDrop(item, target, x, y);
  }

  const options = { signal: listening.signal };
  window.addEventListener("pointermove", move, options);
  window.addEventListener("pointerup", drop, options);
  window.addEventListener("pointercancel", end, options);
  window.addEventListener("keydown", (event) => event.key === "Escape" && end(), options);
}

/**
 * @param {HTMLElement | null} box
 * @param {number} x
 * @param {number} y
 */
function scrollAtEdge(box, x, y) {
  if (y < EDGE) window.scrollBy(0, -SCROLL_STEP);
  if (y > window.innerHeight - EDGE) window.scrollBy(0, SCROLL_STEP);
  if (!box) return;
  const { left, right } = box.getBoundingClientRect();
  if (x < left + EDGE) box.scrollLeft -= SCROLL_STEP;
  if (x > right - EDGE) box.scrollLeft += SCROLL_STEP;
}
