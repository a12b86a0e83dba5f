"""The page as people use it, in a real browser."""

import os
import re

import pytest
from playwright.sync_api import expect

import linebalance as lb

pytestmark = pytest.mark.slow


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def task(page, name, where=".bars"):
    return page.locator(f'.line-screen {where} [data-task="{name}"]')


def station(page, number):
    return page.locator(f'.line-screen .station[data-drop="{number}"]')


def held(page, number):
    return station(page, number).locator("[data-task]")


def verdict(page):
    return page.locator(".heading .verdict:visible")


def middle(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def solve(page):
    with page.expect_response("**/api/solve"):
        button(page, "Solve").click()
    expect(button(page, "Solver’s")).to_have_attribute("aria-pressed", "true")
    expect(
        page.locator(".line-screen .findings, .conveyor + .findings").filter(has_text="Method")
    ).not_to_have_count(0)


def test_a_planner_rebalances_pins_and_downloads_a_workbook(open_page, examples, tmp_path):
    path = examples / "kettle.xlsx"
    before, line = path.read_bytes(), lb.read_line(path)
    page = open_page(path)
    type_in(page, "Rate", "66/h")
    page.get_by_label("Minimise").select_option("moves")
    expect(verdict(page)).to_contain_text("Not valid")
    solve(page)
    expect(verdict(page)).to_contain_text("Proven best")

    moved = page.locator(".line-screen .moved").first
    name = moved.get_attribute("data-task")
    moved.click()
    page.get_by_role("button", name="as today").click()
    expect(page.locator(".findings:visible")).to_contain_text("an earlier question")
    solve(page)
    expect(verdict(page)).to_contain_text("Proven best")
    expect(task(page, name)).not_to_have_class(re.compile("moved"))

    if os.environ.get("LINEBALANCE_REDRAW"):
        expect(page.locator(".welcome:visible").filter(has_text="full").first).to_be_visible()
        page.screenshot(path=examples.parent / "docs" / "img" / "page.png")

    button(page, "Side by side").click()
    expect(page.locator(".side-by-side h2:visible")).to_have_text(["Today’s", "Yours", "Solver’s"])
    expect(page.locator(".moves").last).to_contain_text("to move")
    button(page, "Download…").click()
    expect(page.locator("dialog pre")).to_contain_text(f"--pin {name}")
    with page.expect_download() as download:
        button(page, "Workbook").click()
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    checked = lb.check(line, saved, rate="66/h", minimize="moves", pin=name)
    assert (checked.valid, checked.status, saved.name) == (True, "optimal", "kettle-plan.xlsx")
    assert path.read_bytes() == before


def test_tasks_move_by_mouse_touch_and_keyboard_and_all_is_undone(open_page, tmp_path):
    rows = "Task,Time,Predecessors,Station\na,3,,1\nb,4,a,2\nc,5,a,3\nd,2,b,3\n"
    (path := tmp_path / "line.csv").write_text(rows)
    page = open_page(path)
    type_in(page, "Cycle time", "7")
    expect(verdict(page)).to_contain_text("gap 33.33%")

    task(page, "b", ".diagram").hover()
    page.mouse.down()
    page.mouse.move(**middle(station(page, 1)), steps=3)
    expect(page.locator(".line-screen .welcome")).to_have_text(["✓ fits", "", "too full"])
    expect(task(page, "b")).to_have_attribute("data-marks", "selected")
    page.mouse.up()
    expect(held(page, 1)).to_have_text(["a", "b"])

    button(page, "Remove station 2").click()
    expect(verdict(page)).to_contain_text("Proven best: 2 stations")

    finger = page.context.new_cdp_session(page)
    touches = {"Start": [middle(task(page, "a"))], "Move": [middle(station(page, 2))], "End": []}
    for kind, points in touches.items():
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(page.locator(".findings:visible")).to_contain_text("before its predecessor a")
    expect(page.locator(".diagram path.broken")).to_have_count(1)

    task(page, "a").focus()
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator("[aria-live]").first).to_contain_text("a is at station 1. Proven best")
    page.keyboard.press("ArrowUp")
    expect(task(page, "b")).to_be_focused()
    page.keyboard.press("Delete")
    expect(verdict(page)).to_contain_text("1 task still to place")
    expect(task(page, "b", ".tray")).to_be_focused()

    page.reload()
    expect(task(page, "b", ".tray")).to_be_visible()
    for _ in range(5):
        page.keyboard.press("Control+z")
    expect(held(page, 2)).to_have_text(["b"])
    button(page, "Redo").click()
    expect(held(page, 1)).to_have_text(["a", "b"])

    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    expect(held(other_tab, 1)).to_have_text(["a", "b"])


def test_pasted_cells_are_mended_and_stay_text(open_page):
    page, markup = open_page(), "<b>bold</b>"
    cells = f"Foo\tBar\tPredecessors\n{markup}\t3\t\nb\t4\t{markup}\nc\tlong\tb\nd\t1\tc\n"
    page.get_by_label("Cells from a spreadsheet").fill(cells)
    button(page, "Read these cells").click()
    expect(page.locator(".refusal")).to_be_visible()
    page.get_by_label("Role of").nth(0).select_option("task")
    expect(page.get_by_label("Role of").nth(0)).to_have_attribute("data-role", "task")
    page.get_by_label("Role of").nth(1).select_option("time")
    page.locator('[data-kind="at fault"] td input').nth(1).fill("5")
    page.keyboard.press("Enter")
    button(page, "Go to the plan").click()
    expect(page.locator(".line-screen .tray button")).to_have_text([markup, "b", "c", "d"])
    assert page.locator("b", has_text="bold").count() == 0


def test_a_rule_is_stepped_through_and_a_launch_order_dragged(open_page, examples):
    page = open_page()
    page.get_by_role("button", name="instrument.toml").click()
    page.get_by_label("Method").select_option("rpw")
    solve(page)
    button(page, "From the start").click()
    button(page, "Next step").click()
    expect(page.locator(".line-screen .block")).to_have_text(["1"])
    expect(page.locator('.diagram [data-marks~="candidate"] span')).to_have_text(["2", "3"])

    button(page, "Open…").click()
    with page.expect_file_chooser() as chooser:
        button(page, "Choose a file…").click()
    chooser.value.set_files(examples / "refrigerator.toml")
    button(page, "Go to the plan").click()
    units = page.locator(".conveyor:visible .unit button")
    units.last.drag_to(units.first)
    order = [*"DAAAAAABBCCC", "D"]
    expect(units).to_have_text([f"{place}{model}" for place, model in enumerate(order, 1)])
    utility = lb.check(
        lb.read_mix(examples / "refrigerator.toml"), order, time_limit=0
    ).utility_time
    expect(page.locator(".figures:visible")).to_contain_text(f"Utility time{utility} s")
    solve(page)
    expect(verdict(page)).to_contain_text("Proven best")
