"""The 3D store: the public page, the managers' pages, and links into a visit."""
