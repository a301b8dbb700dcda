"""How long the dashboard takes to redraw: `python -m tests.benchmarks.dashboard [ORDERS ...]`.

Uploads an invented plant, builds its front, and times in Chromium each move of the slider, from the
key press until both the Gantt and the map show the other plan; and each pick of an order likewise.
"""

import argparse
import csv
import random
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM_FLAGS, Planner, find_chromium, serve

STEPS = 5
MOVES = 10
GANTT = """() => {
    const chart = document.querySelector('.st-key-gantt .js-plotly-plot');
    const stops = chart?.querySelector('.scatterlayer .point')
        && chart.data.filter(t => t.mode === 'markers');
    return stops && JSON.stringify(stops.map(trace => [trace.x, trace.marker.opacity]));
}"""
MAP = """() => [...document.querySelectorAll('.stop')]
    .map(stop => stop.className + stop.innerHTML.slice(0, 90)).join()"""
PAINTED = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def write_plant(folder, orders):
    """Five steps an order on 20 machines, and two vehicles for every five orders."""
    rng = random.Random(orders)
    machines = [[f"Stage {stage} {letter}" for letter in "ABCD"] for stage in range(1, STEPS + 1)]
    windows = [rng.randrange(240, 6 * orders) for _ in range(orders)]
    tables = {
        "settings": [
            ("setting", "value"),
            ("start", "2027-03-08 06:00"),
            ("speed_kmh", 60),
            ("scenario", "tradeoff"),
        ],
        "sites": [("site", "role", "lat", "lon"), ("Works", "plant", 52, 9)],
        "machines": [("machine", "cost_per_hour")]
        + [(name, rng.randint(40, 120)) for row in machines for name in row],
        "vehicles": [
            ("vehicle", "count", "capacity", "fixed_cost", "cost_per_hour"),
            ("Van", orders * 2 // 5, 10, 80, 40),
        ],
        "orders": [("order", "lat", "lon", "size", "earliest", "due")]
        + [
            (
                f"O{n}",
                f"{rng.uniform(51.4, 52.6):.4f}",
                f"{rng.uniform(8, 10):.4f}",
                rng.randint(1, 4),
                opens,
                opens + 90,
            )
            for n, opens in enumerate(windows)
        ],
        "operations": [("order", "step", "machine", "minutes")]
        + [
            (f"O{n}", step, name, rng.randint(8, 30))
            for n in range(orders)
            for step, row in enumerate(machines, 1)
            for name in rng.sample(row, 2)
        ],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return [folder / f"{name}.csv" for name in tables]


def cpu_seconds():
    """Used so far by the server and the browser. Unlike the clock, this says something on a busy machine."""
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def redraw(planner, act):
    """Seconds, and CPU seconds, from `act()` until the Gantt and the map have changed and are painted."""
    page = planner.settle().page
    planner.map.locator(".stop").first.wait_for(state="attached")
    frame = next(frame for frame in page.frames if "st_folium" in frame.url)
    before = page.wait_for_function(GANTT).json_value(), frame.evaluate(MAP)
    used, started = cpu_seconds(), time.perf_counter()
    act()
    for where, state, old in zip((page, frame), (GANTT, MAP), before, strict=True):
        where.wait_for_function(
            f"old => {{ const now = ({state})(); return now && now !== old }}", arg=old, polling=20
        )
    page.evaluate(PAINTED)
    return time.perf_counter() - started, cpu_seconds() - used


def measure(planner, files, seconds):
    page = planner.open().upload(files).solve(seconds).go("Trade-off").page
    slider = page.get_by_role("slider", name="Allow this many")
    slider.press("Home")
    keys = ["ArrowRight", "ArrowLeft"] * (MOVES // 2)
    # The slider keeps the focus. Finding it again by its role would put Playwright's search on the clock.
    moves = [redraw(planner, lambda key=key: page.keyboard.press(key)) for key in keys]
    picks = []
    for number in range(3):
        box = page.get_by_role("combobox", name="Highlight an order")
        box.fill(f"O{number + 17}")
        picks.append(redraw(planner, page.get_by_role("option").first.element_handle().click))
    return {"slider move": moves, "pick an order": picks}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=int, nargs="*", default=[200, 1000])
    parser.add_argument("--time-limit", type=float, default=10, help="for the front, in seconds")
    parser.add_argument("--screenshots", type=Path, help="a folder to save each page to")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        serve(Path(folder)) as address,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=CHROMIUM_FLAGS)
        print("| Orders | Action | Median (s) | Slowest (s) | Median CPU (s) |\n|---|---|---|---|---|")
        for orders in arguments.orders:
            planner = Planner(browser, address)
            files = write_plant(Path(folder), orders)
            for action, timings in measure(planner, files, arguments.time_limit).items():
                wall, cpu = zip(*timings, strict=True)
                figures = [
                    f"{value:.2f}" for value in (statistics.median(wall), max(wall), statistics.median(cpu))
                ]
                print("|", " | ".join([str(orders), action, *figures]), "|", flush=True)
            if arguments.screenshots:
                planner.screenshot(arguments.screenshots / f"{orders}.png")
            planner.context.close()


if __name__ == "__main__":
    main()
