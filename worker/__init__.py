"""The Celery worker: dispatch, the solve task, and recovery."""
