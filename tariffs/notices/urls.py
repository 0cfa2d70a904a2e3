from django.contrib.auth.decorators import login_not_required
from django.urls import path

from tariffs.notices import views

urlpatterns = [
    path("notices/", views.Notices.as_view(), name="notices"),
    path("notices/new/", views.Announce.as_view(), name="notice-new"),
    path("notices/<int:pk>/", login_not_required(views.NoticePage.as_view()), name="notice"),
    path("notices/<int:pk>/update/", views.AddToNotice.as_view(), name="notice-update"),
]
