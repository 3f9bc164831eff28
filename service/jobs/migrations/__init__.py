"""Alembic revisions of the database. Add one for each change to `schema.py`, and never edit a released one."""
