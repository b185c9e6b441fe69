"""Plotly figures as plain functions. Nothing here imports Streamlit."""
