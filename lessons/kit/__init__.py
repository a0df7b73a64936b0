"""What turns a lesson's folder into a page. Only `page` and `questions` need Streamlit."""
