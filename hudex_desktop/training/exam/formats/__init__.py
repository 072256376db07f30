"""A reader for each kind of question file. All of them give tables with the TOML format's keys."""
