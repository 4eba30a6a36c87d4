"""What a store holds: catalogs, layouts, shoppers with their history and preferences, groups and rules."""
