"""Reading finished plans. Nothing here changes what is stored."""
