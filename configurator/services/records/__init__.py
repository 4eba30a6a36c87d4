"""What ended visits leave behind: each shopper's views (`packing`, `recording`) and what they bought (`purchases`)."""
