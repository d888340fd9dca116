"""The `omegaplan` command. Its modules import the other packages only where needed, so help is instant."""
