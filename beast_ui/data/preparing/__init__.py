"""The steps that prepare a table: their list, their forms and the changes that these make."""
