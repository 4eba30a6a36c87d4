"""One module for each family of routes: the shapes of its bodies and answers, and which service each calls."""
