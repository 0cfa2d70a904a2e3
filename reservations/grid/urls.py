from django.urls import path

from reservations.grid import edit_views, views

urlpatterns = [
    path("points/", views.Points.as_view(), name="points"),
    path("points/new/", edit_views.NewPoint.as_view(), name="point-new"),
    path("points/<int:pk>/edit/", edit_views.EditPoint.as_view(), name="point-edit"),
    path("paths/", views.Paths.as_view(), name="paths"),
    path("paths/new/", edit_views.NewPath.as_view(), name="path-new"),
    path("paths/<int:pk>/edit/", edit_views.EditPath.as_view(), name="path-edit"),
    path("flowgates/", views.Flowgates.as_view(), name="flowgates"),
]
