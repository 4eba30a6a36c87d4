"""What recorded visits show: `results`, fitted assumptions (`fits`) and `experiments`."""
