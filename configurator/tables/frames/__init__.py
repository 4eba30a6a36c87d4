"""A sheet's columns under their fields' names: parsed, checked, and with the faults found in them."""
