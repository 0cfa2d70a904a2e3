from django.urls import path

from reservations.capacity import views

urlpatterns = [
    path("paths/<int:pk>/", views.PathPage.as_view(), name="path"),
    path("flowgates/<int:pk>/", views.FlowgatePage.as_view(), name="flowgate"),
]
