"""Tables, migrations and every SQL statement. What comes out is plain values."""
