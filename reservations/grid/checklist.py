from django.template.defaultfilters import pluralize

from portal.tenancy.models import Provider
from portal.ui.checklist import Step
from portal.ui.menus import Link
from reservations.grid.models import Path, Point
from reservations.grid.permits import OPERATE


def _points(provider: Provider) -> Step:
    count = Point.objects.count()
    detail = f"The region has {count:,} point{pluralize(count)}. The regional coordinator adds any that you lack."
    return Step(20, "Points", count >= 2, detail, Link("See the points", "points"))


def _paths(provider: Provider) -> Step:
    count = Path.objects.filter(provider=provider).count()
    detail = (
        f"You post {count:,} path{pluralize(count)}." if count else "Add each pair of points that you sell between."
    )
    return Step(30, "Paths", count > 0, detail, Link("Add a path", "path-new", permits=(OPERATE,)))


STEPS = [_points, _paths]
