from django.urls import path

from tariffs.rulebooks import views

urlpatterns = [
    path("tariffs/", views.Tariffs.as_view(), name="tariffs"),
    path("tariffs/<int:pk>/", views.RulebookPage.as_view(), name="rulebook"),
]
