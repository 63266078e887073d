"""Settings. A host changes them through environment variables, listed in docs/hosting.md."""

from __future__ import annotations

from urllib.parse import urlsplit

from django.http.request import split_domain_port

from splitter.assets import ASSETS
from splitter.hosting import campus
from splitter.hosting import environment as env
from splitter.text import language

DATA_DIR = env.data_folder()
SECRET_KEY = env.secret_key(DATA_DIR)
DEBUG = bool(env.number("EVENHAND_DEBUG", 0))

SITE_URL = env.site_url()
CREATE_KEY = env.text("EVENHAND_CREATE_KEY")
RETENTION_DAYS = env.number("EVENHAND_RETENTION_DAYS", 0)  # 0 keeps splits for good

DISK_BYTES = env.number("EVENHAND_DISK_MB", 0) * 10**6  # 0 leaves it to the disk
HOST = campus.host()
SIGN_IN = campus.provider()
HEAVY_JOBS = env.number("EVENHAND_HEAVY_JOBS", 2, least=1)

# Each is (how many, in how many seconds). Rating, joining and reading are never limited.
LIMITS = {
    "create": (env.number("EVENHAND_LIMIT_CREATE", 120), 3600),
    "example": (env.number("EVENHAND_LIMIT_EXAMPLE", 300), 3600),
    "lost_link": (env.number("EVENHAND_LIMIT_LOST_LINK", 120), 3600),
    "lost_address": (env.number("EVENHAND_LIMIT_LOST_ADDRESS", 3), 3600),
    "word": (env.number("EVENHAND_LIMIT_WORD", 10), 3600),
    "upload": (env.number("EVENHAND_LIMIT_UPLOAD", 5000), 86400),
    "mail": (env.number("EVENHAND_LIMIT_MAIL", 75_000 if CREATE_KEY else 3500), 86400),
    "site_mail": (env.number("EVENHAND_LIMIT_SITE_MAIL", 200_000 if CREATE_KEY else 5000), 86400),
}

INSTALLED_APPS = [
    "splitter",
    "django_htmx",
    "whitenoise.runserver_nostatic",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "splitter.web.middleware.private_headers",
    "splitter.web.languages.middleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "splitter.web.middleware.Refusals",
]
ROOT_URLCONF = "splitter.urls"
WSGI_APPLICATION = "splitter.wsgi.application"
TEST_RUNNER = "tests.runner.Pytest"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {
            "builtins": ["splitter.web.tags"],
            "libraries": {
                "inventory": "splitter.goods.inventory.tags",
                "money": "splitter.goods.money.tags",
                "swaps": "splitter.goods.swaps.tags",
                "courses": "splitter.seats.courses.tags",
            },
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"

DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = language.ENGLISH
LANGUAGES = [(code, code) for code in (language.ENGLISH, *language.compiled())]
LOCALE_PATHS = [language.FOLDER]
LANGUAGE_COOKIE_NAME = "language"
TIME_ZONE = "UTC"
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # so nobody has to run collectstatic
STATIC_ROOT = DATA_DIR / "static"
STATIC_ROOT.mkdir(exist_ok=True)
MEDIA_ROOT = DATA_DIR / "media"  # reached only through views that check who is asking
FILE_UPLOAD_PERMISSIONS = 0o600

MAX_REQUEST_BYTES = 128 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 40 * 2**20  # an import's preview posts its table back
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 250

_site = urlsplit(SITE_URL)
ALLOWED_HOSTS = [split_domain_port(_site.netloc)[0], "localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += map(env.as_sent, env.text("EVENHAND_ALLOWED_HOSTS").replace(",", " ").split())
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "splitter.web.views.errors.csrf_failure"
SECURE_REFERRER_POLICY = "strict-origin"  # leaks no path; no-referrer would break the CSRF check

HTTPS = _site.scheme == "https"
PROXIES = env.number("EVENHAND_PROXIES", 1 if HTTPS else 0)
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_HOST = _site.netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 86400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_smtp = env.smtp()
MAIL_ENABLED = bool(_smtp["host"])
EMAIL_HOST, EMAIL_PORT = _smtp["host"], _smtp["port"]
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _smtp["user"], _smtp["password"]
EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp["scheme"] == "smtp+tls", _smtp["scheme"] == "smtps"
EMAIL_TIMEOUT = 45  # a server may think for long over a letter that it then accepts
DEFAULT_FROM_EMAIL = env.text("EVENHAND_MAIL_FROM", f"Evenhand <evenhand@{_site.hostname}>")

REDIS_URL = env.redis_url()
BROKER_FILE = DATA_DIR / "broker.sqlite3"
BROKER_URL = REDIS_URL or "sqla+sqlite:///broker"  # celery.py opens the file: not every path fits a URL
TICK_SECONDS = env.number("EVENHAND_TICK_SECONDS", 2, least=1)
LEASE_SECONDS = env.number("EVENHAND_LEASE_SECONDS", 30 if REDIS_URL else 10, least=2)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"redacted": {"()": "splitter.hosting.logs.Redacted"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "redacted"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.server": {"handlers": [], "level": "INFO", "propagate": True},
        "splitter": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}
