"""The one reader behind every FILE: JSON, JSON Lines, delimited text and workbooks."""

from producer.reading.options import ReadOptions
from producer.reading.reader import Rejected, read

__all__ = ["ReadOptions", "Rejected", "read"]
