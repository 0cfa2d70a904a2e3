import os

os.environ["SECRET_KEY"] = "only for tests"
for name in ("DATABASE_URL", "EMAIL_URL", "SITE_URL", "OIDC_ISSUER"):
    os.environ.pop(name, None)

from portal.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
