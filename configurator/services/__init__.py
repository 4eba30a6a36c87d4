"""What a user can do. Callers check the role with `access`; services trust the objects that they are handed."""
