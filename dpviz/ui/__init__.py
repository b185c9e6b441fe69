"""All that imports Streamlit: the shell, a visitor's state, and one folder for each page."""
