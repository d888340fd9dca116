"""The largest files that omegaplan reads. `omegaplan.model.size_limits` has those of an instance."""

MEBIBYTE = 1 << 20

MAX_JSON_BYTES = 1024 * MEBIBYTE
MAX_JSON_LINE_BYTES = 256 * MEBIBYTE
MAX_TABLE_BYTES = 256 * MEBIBYTE
MAX_TABLE_LINE_BYTES = 16 * MEBIBYTE
MAX_UNPACKED_BYTES = 512 * MEBIBYTE
MAX_CELLS = 20_000_000
MAX_TITLE_ROWS = 100
MAX_KEPT_BYTES = 16 * MEBIBYTE
MAX_ERRORS_LISTED = 1_000


def over(limit: int) -> str:
    return f"over the limit of {limit // MEBIBYTE:,} MiB"
