"""What a manager sets up in a store: catalogs, layouts, shoppers, groups and rules."""
