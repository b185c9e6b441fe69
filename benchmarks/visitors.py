"""Sixty visitors moving sliders at once, each over a connection of its own to a local dashboard."""

import math
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.common import DATA
from benchmarks.dashboard import bare_page
from tests.browser import driver

VISITORS, MOVES = 60, 10


class Visitor:
    """It asks for what a browser does, the timed redrawing of unfinished curves included."""

    def __init__(self, socket: ClientConnection, seed: int) -> None:
        self.socket, self.seed, self.rng = socket, seed, random.Random(seed)
        self.sliders, self.errors, self.timed, self.due = {}, 0, None, math.inf

    def move(self) -> float:
        """The seconds until the page has been sent all that changes."""
        request, start = BackMsg(), time.perf_counter()
        if self.sliders:
            moved = self.rng.choice(list(self.sliders.values()))
            state = request.rerun_script.widget_states.widgets.add(id=moved.id)
            state.string_array_value.data.append(self.rng.choice(moved.options))
        self.timed = None
        self._ask(request)
        return time.perf_counter() - start

    def look(self) -> None:
        until = time.perf_counter() + self.rng.uniform(0.5, 2)
        while self.timed and self.due < until:
            time.sleep(max(0, self.due - time.perf_counter()))
            request = BackMsg()
            request.rerun_script.fragment_id, request.rerun_script.is_auto_rerun = (
                self.timed.fragment_id,
                True,
            )
            self.due += self.timed.interval
            self._ask(request)
        time.sleep(max(0, until - time.perf_counter()))

    def _ask(self, request: BackMsg) -> None:
        request.rerun_script.query_string = f"data=april&seed={self.seed}"
        self.socket.send(request.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(self.socket.recv(120))
            element = reply.delta.new_element
            failed = element.HasField("alert") and element.alert.format == element.alert.ERROR
            self.errors += element.HasField("exception") or failed
            if element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider
            elif reply.HasField("auto_rerun"):
                self.timed, self.due = reply.auto_rerun, time.perf_counter() + reply.auto_rerun.interval
            elif reply.HasField("navigation"):  # the whole page runs
                self.timed = None
            elif (
                reply.HasField("script_finished") and reply.script_finished != reply.FINISHED_EARLY_FOR_RERUN
            ):
                return


def visit(url: str, seed: int) -> tuple[list[float], int]:
    """The seconds that each move took to answer, and the number of errors shown."""
    with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        visitor, times = Visitor(socket, seed), []
        for _ in range(1 + MOVES):
            times.append(visitor.move())
            visitor.look()
    assert len(visitor.sliders) == 3, "The page did not show its sliders."
    return times[1:], visitor.errors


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
