"""From a file as people have it to a table of typed columns, with a note for each guess."""
