from django.urls import path

from tariffs.rates import views

urlpatterns = [
    path("rates/zones/", views.ZoneRates.as_view(), name="zone-rates"),
    path("rates/paths/", views.PathRates.as_view(), name="path-rates"),
]
