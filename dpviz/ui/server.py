"""Run Streamlit's command line, and load the solver while the browser loads the page."""

import gc
import sys
import threading

_USUAL_TURN = sys.getswitchinterval()


def _warm_up() -> None:
    from dpviz.api.study import Study

    Study.simulated().solve()  # loads the compiled kernels, or compiles them on the very first start
    sys.setswitchinterval(_USUAL_TURN)


if __name__ == "__main__":
    gc.set_threshold(20_000)  # importing makes many objects and almost no garbage
    from streamlit.web.cli import main

    sys.setswitchinterval(_USUAL_TURN / 20)  # or each of the page's many small requests waits out a turn
    threading.Thread(target=_warm_up, daemon=True).start()
    main(prog_name="streamlit")
