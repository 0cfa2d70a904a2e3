import os

os.environ["SECRET_KEY"] = "only for tests"
os.environ.pop("DATABASE_URL", None)

from portal.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
