"""The Celery worker: thin tasks that call `blackcod.jobs`."""
