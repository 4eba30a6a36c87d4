"""A store's data as a whole: learning from its history, suggesting groups, loading problems and exporting."""
