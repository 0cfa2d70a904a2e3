from django.urls import path

from reservations.grid import views

urlpatterns = [
    path("points/", views.Points.as_view(), name="points"),
    path("paths/", views.Paths.as_view(), name="paths"),
    path("flowgates/", views.Flowgates.as_view(), name="flowgates"),
]
