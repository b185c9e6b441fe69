"""Plotly's script. This module imports no solver, so a page can send for the script while that loads."""

from pathlib import Path

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

_LOADER = """export default function ({ data }) {
  (window.dpviz ??= {}).plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: data, onload: resolve });
    script.onerror = () => { delete window.dpviz.plotly; reject(new Error(`Cannot load ${data}`)); };
    document.head.append(script);
  });
}"""


def send_for() -> None:
    """Once at the top of every page."""
    # Declaring a component serves its folder: here, the plotly.js that Plotly's own package ships.
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    root = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    load = st.components.v2.component("dpviz_plotly", js=_LOADER, isolate_styles=False)
    load(key="plotly", data=f"{root}/component/{served.name}/plotly.min.js")
