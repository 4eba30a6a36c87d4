"""A store's data as a whole: its history, what is learned from that, and its way in and out."""
