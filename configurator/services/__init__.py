"""What a user can do. Doors check the role with `access`; services trust the objects that they are handed."""
