"""A whole problem and its plan in Store Planner's own formats: tables, files and a run's snapshot."""
