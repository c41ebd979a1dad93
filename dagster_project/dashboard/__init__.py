"""The Streamlit app, which shows the pages and asks for the reader's choices."""
