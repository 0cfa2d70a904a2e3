"""The errors that every door turns into a message for its user."""


class Refusal(Exception):
    """The rules or the input forbid what was asked, and nothing was stored."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class Forbidden(Refusal):
    """The actor lacks the role for what was asked."""
