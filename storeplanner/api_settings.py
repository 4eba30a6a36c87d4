"""Django REST framework and its OpenAPI schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["configurator.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["configurator.api.permissions.TokenPermission"],
    "DEFAULT_PARSER_CLASSES": ["configurator.api.parsers.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "configurator.api.parsers.FixedContentNegotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_FILTER_BACKENDS": [
        "configurator.api.filters.StrictFilterBackend",
        "configurator.api.filters.SearchFilter",
        "configurator.api.filters.OrderingFilter",
    ],
    "DEFAULT_PAGINATION_CLASS": "configurator.api.pagination.StrictPagination",
    "DEFAULT_SCHEMA_CLASS": "configurator.api.schema.Schema",
    "EXCEPTION_HANDLER": "configurator.api.exceptions.exception_handler",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Store Planner API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Plan who sees what in a VR store. Make a token on your account page, and send it as "
        '`Authorization: Bearer <token>`. Every error is `{"errors": [{"code", "field", "message"}]}`.'
    ),
    "SCHEMA_PATH_PREFIX": r"/api/v1(/stores/\{store_id\}(?=/.))?",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "POSTPROCESSING_HOOKS": ["configurator.api.schema.close_bodies", "configurator.api.schema.describe_tags"],
    "SERVE_AUTHENTICATION": [],
    "SORT_OPERATIONS": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none", "filter": True, "validatorUrl": None},
}
