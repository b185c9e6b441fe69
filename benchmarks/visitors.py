"""Sixty visitors moving sliders at once, each over a connection of its own to a local dashboard."""

import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.common import DATA
from benchmarks.dashboard import bare_page
from tests.browser import driver

VISITORS, MOVES = 60, 10


def visit(url: str, seed: int) -> tuple[list[float], int]:
    """The seconds that each move took to answer, and the number of errors shown."""
    rng, sliders, times, errors = random.Random(seed), {}, [], 0
    with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        for _ in range(1 + MOVES):
            request = BackMsg()
            request.rerun_script.query_string = f"data=april&seed={seed}"
            if sliders:
                moved = rng.choice(list(sliders.values()))
                state = request.rerun_script.widget_states.widgets.add(id=moved.id)
                state.string_array_value.data.append(rng.choice(moved.options))
            start = time.perf_counter()
            socket.send(request.SerializeToString())
            while not (reply := ForwardMsg.FromString(socket.recv(120))).HasField("script_finished"):
                element = reply.delta.new_element
                failed = element.HasField("alert") and element.alert.format == element.alert.ERROR
                errors += element.HasField("exception") or failed
                if element.HasField("slider"):
                    sliders[element.slider.label] = element.slider
            times.append(time.perf_counter() - start)
            time.sleep(rng.uniform(0.5, 2))
    assert len(sliders) == 3, "The page did not show its sliders."
    return times[1:], errors


def measure(name: str, **how: object) -> float:
    with (
        driver.serving(DPVIZ_DATA=DATA, DPVIZ_CURVE_RUNS="", **how) as address,
        ThreadPoolExecutor(VISITORS) as threads,
    ):
        (server,) = psutil.Process().children()
        print(f"{name}, one visitor: median {(alone := statistics.median(visit(address, 0)[0])):.2f} s")
        for count in (VISITORS // 3, VISITORS):
            visits = list(threads.map(visit, [address] * count, range(count, 2 * count)))
            waits = [wait for times, _ in visits for wait in times]
            print(
                f"{name}, {count} visitors: median {statistics.median(waits):.2f} s, slowest "
                f"{max(waits):.2f} s, "
                f"{sum(errors for _, errors in visits)} errors, {server.memory_info().rss / 2**20:.0f} MB"
            )
    return alone


if __name__ == "__main__":
    with bare_page(sliders=3) as bare:
        ours, theirs = measure("dpviz"), measure("Bare page", **bare)
    print(f"One visitor's answer takes {ours / theirs:.1f} times as long as on the bare page")
