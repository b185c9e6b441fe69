"""Each lesson's picture, as a plain function that knows nothing of Streamlit."""
