"""The web application, put together and served."""
