"""From sheets of cells to instances: find the header, name the columns, read the values."""
