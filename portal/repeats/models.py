from django.db import models


class Receipt(models.Model):
    """A POST that has been seen. `answer` is empty while it is being served.

    An answer may hold a new token, so it is encrypted under what the caller sent, of which only a hash is kept.
    """

    digest = models.CharField(max_length=64, primary_key=True)
    content_digest = models.CharField(max_length=64)
    answer = models.BinaryField(default=bytes)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.digest
