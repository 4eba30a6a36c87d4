"""The Django app: stores, their data, and the four doors to the services."""
