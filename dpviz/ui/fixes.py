"""A mistake with its fix beside it, on whichever page it shows."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dpviz.errors import AmbiguityError, RegionError
from dpviz.scenario.streets import NeedsStreetsError
from dpviz.ui.controls import region
from dpviz.ui.data import reading
from dpviz.ui.shell import frame
from dpviz.ui.shell.messages import said
from dpviz.ui.sites import distance


@contextmanager
def offered(*, public: bool = False) -> Iterator[None]:
    """`public` says that only a public region will do."""
    try:
        yield
    except RegionError as error:
        frame.headline(f"**Choose {'a public' if public else 'another'} region.** {said(error.cause)}")
        left, right = frame.halves([10, 11])
        with left:
            region.controls(public=public)
        with right:
            region.drawing()
    except NeedsStreetsError as error:
        st.warning(said(error), icon=":material/help:")
        distance.controls()
    except AmbiguityError as question:
        reading.ask(question)
        frame.link("Data", "See how the file is read", ":material/arrow_forward:")
