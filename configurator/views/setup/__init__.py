"""Pages that set up a store: home, catalog, layouts, groups, shoppers and rules."""
