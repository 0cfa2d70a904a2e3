from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from portal.tenancy.actors import Actor, actor_for
from portal.tenancy.models import User
from portal.tenancy.walls import acting_as

SESSION_KEY = "membership"
Handler = Callable[[HttpRequest], HttpResponse]


def act_as_member(get_response: Handler) -> Handler:
    """Serve each page behind the walls of the membership that its user has chosen."""

    def middleware(request: HttpRequest) -> HttpResponse:
        user = request.user
        actor = actor_for(user, request.session.get(SESSION_KEY)) if isinstance(user, User) else Actor.visitor()
        with acting_as(actor):
            return get_response(request)

    return middleware
