"""Time a move in the page, from the key to the painted verdict. Run this as a script."""

import dataclasses
import re
import shutil
import statistics
import threading

from playwright.sync_api import expect, sync_playwright

import linebalance as lb
from linebalance.benchmarks import generate_line
from linebalance.formats.cells.sources import Upload
from linebalance.formats.documents.syntax import to_toml
from linebalance.page.server import Server
from linebalance.page.session import Session

MOVES = """async () => {
  const wait = (start) => new Promise(start);
  const blocks = document.querySelectorAll(".line-screen .block");
  blocks[blocks.length >> 1].focus();
  const times = [];
  for (let move = 0; move < 20; move++) {
    await wait((done) => setTimeout(done, 350));
    const [began, key] = [performance.now(), move % 2 ? "ArrowLeft" : "ArrowRight"];
    const press = new KeyboardEvent("keydown", { key, shiftKey: true, bubbles: true });
    document.activeElement.dispatchEvent(press);
    await wait((done) => {
      const drawn = () => document.body.ariaBusy === "false" && done();
      new MutationObserver(drawn).observe(document.body, { attributes: true });
    });
    await wait((done) => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - began);
  }
  return times;
}"""


def line_with_a_plan(tasks):
    line = generate_line(tasks=tasks, seed=1)
    at = lb.balance(line, method="rpw").assignment
    placed = (dataclasses.replace(task, current_station=at[task.id]) for task in line.tasks)
    return Upload("line.toml", to_toml(line.replace(tasks=tuple(placed)).to_dict()).encode())


def measure(page, tasks):
    server = Server(Session(line_with_a_plan(tasks)))
    threading.Thread(target=server.run, daemon=True).start()
    page.goto(server.address)
    verdict = page.locator(".line-screen .verdict")
    expect(verdict).to_contain_text(re.compile("gap|Proven"), timeout=300_000)
    page.wait_for_timeout(6_000)  # The search for the bound ends.
    times = page.evaluate(MOVES)
    server.close()
    print(f"{tasks} tasks: median {statistics.median(times):.0f} ms, most {max(times):.0f} ms")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for size in (100, 1000):
            measure(browser.new_page(viewport={"width": 1366, "height": 768}), size)
