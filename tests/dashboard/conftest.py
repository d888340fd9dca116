from tests.results.conftest import _configured, archive, client

__all__ = ["_configured", "archive", "client"]
