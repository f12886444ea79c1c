"""The parts that need Streamlit."""
