"""Django REST framework and its OpenAPI schema."""
