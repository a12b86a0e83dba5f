"""A student's sheet, opened from the disk."""

from playwright.sync_api import expect

import linebalance as lb
from linebalance.homework import mark, set_homework


def test_a_hand_in_saved_from_a_sheet_is_marked_rightly(browser, tmp_path):
    name, faults = "Zoë O'Neil", []
    set_homework([name], tmp_path / "set", tasks=8, seed=1)
    line = lb.read_line(tmp_path / "set" / "problems" / f"{name}.toml")
    best = lb.balance(line)

    with browser.new_context(viewport={"width": 1200, "height": 1100}, offline=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda r: r.url.startswith("http") and faults.append(r.url))
        page.goto((tmp_path / "set" / "sheets" / f"{name}.html").as_uri())
        findings = page.locator("#findings")

        def drag(task, station):
            target = page.locator(f'.station[data-drop="{station}"] .bar')
            page.locator(f'.diagram [data-task="{task}"]').drag_to(target)

        def marked():
            with page.expect_download() as download:
                page.get_by_role("button", name="Save the hand-in").click()
            download.value.save_as(tmp_path / "handins" / download.value.suggested_filename)
            return mark(tmp_path / "set", tmp_path / "handins").iloc[0]

        expect(page.locator(".station")).to_have_count(1)
        for task, station in sorted(best.assignment.items(), key=lambda pair: pair[1]):
            drag(task, station)
        expect(page.locator(".station .load")).to_have_text([*map(str, best.loads), "0"])
        expect(findings).to_have_text("A valid plan: 3 stations.")
        assert marked().tolist() == [name, True, 3, 3, 0, "Optimal."]

        page.reload()
        at = best.assignment
        early = next(task for task in line.tasks if any(at[p] > 1 for p in task.predecessors))
        drag(early.id, 1)
        expect(findings).to_contain_text(f"Task {early.id} is at station 1, before its predecessor")
        expect(page.locator(".diagram path.broken")).not_to_have_count(0)
        assert f"task {early.id} is at station 1, before" in marked()["remarks"]

        page.emulate_media(media="print")
        expect(page.locator(".bars")).to_be_hidden()
        expect(page.locator("#answer tr:visible")).to_have_count(8)
    assert faults == []
