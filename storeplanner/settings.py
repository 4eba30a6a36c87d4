"""Embedded by default. Environment variables, listed in docs/operations.md, switch the same code to scale."""

import secrets
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from storeplanner import environment
from storeplanner.data_folder import data_folder, stored_secret

DATA_FOLDER = data_folder()
PUBLIC_URL = environment.public_url()
TRUSTED_PROXIES = environment.number("STOREPLANNER_PROXIES", 0, least=0)
# templates/ and static/ lie beside manage.py in a checkout, and inside this package once it is installed.
_package = Path(__file__).resolve().parent
BASE_DIR = _package if (_package / "templates").is_dir() else _package.parent

DEBUG = False
# Only the commands that work on files alone run without a stored secret, and they sign nothing.
SECRET_KEY = stored_secret() or secrets.token_urlsafe(50)

INSTALLED_APPS = [
    "configurator",
    "storeplanner",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "configurator.views.probes.answer_under_any_host",
    "storeplanner.middleware.behind_proxy",
    "django.middleware.security.SecurityMiddleware",
    "configurator.views.errors.refuse_null_characters",
    "configurator.views.errors.refuse_large_bodies",
    "storeplanner.middleware.CompressedStaticFiles",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "configurator.views.account.sessions.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "configurator.views.errors.explain_wrong_method",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "storeplanner.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "configurator.templatetags.planner",
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"  # widgets have templates in templates/ too
# A form may hold a product's picture, or tick thousands of groups. Middleware holds whole bodies to the same size.
DATA_UPLOAD_MAX_MEMORY_SIZE = 25_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
TIME_ZONE = environment.time_zone()
USE_I18N = False

# The database

DATABASES: dict[str, Any] = {
    "default": environment.database()
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "storeplanner.sqlite3", "CONN_MAX_AGE": 60}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Taking the write lock up front makes the web server and the workers queue for it instead of failing.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Who gets in

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "stores"
LOGOUT_REDIRECT_URL = "sign-in"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # plotly styles its charts inline
        "img-src": ["'self'", "data:", "blob:", "https:"],  # the browser loads product images from the shop
        "base-uri": ["'none'"],
        "object-src": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Static files are served straight from the installed packages, so there is nothing to build or collect.

STATIC_URL = "/static/"
STATICFILES_DIRS: list[Path | tuple[str, Path]] = [BASE_DIR / "static"]
if (_plotly := find_spec("plotly")) and _plotly.origin:
    STATICFILES_DIRS.append(("plotly", Path(_plotly.origin).parent / "package_data"))
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

# Background work

REDIS_URL = environment.broker_url()
CELERY_APP = "storeplanner.celery.app"
STALE_AFTER_SECONDS = environment.number("STOREPLANNER_STALE_SECONDS", 60.0, least=0.1)
NIGHTLY_HOUR = environment.number("STOREPLANNER_NIGHTLY_HOUR", 2, least=0, most=23)
RUNS_PER_MINUTE = environment.number("STOREPLANNER_RUNS_PER_MINUTE", 120, least=1)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"configurator": {"level": "INFO"}, "django.request": {"level": "ERROR"}},
}

from storeplanner.api_settings import *  # noqa: E402, F403
