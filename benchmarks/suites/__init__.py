"""One module a page. Its docstring is the page's title and method, and `run` fills in the rest."""
