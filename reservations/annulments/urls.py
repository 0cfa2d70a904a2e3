from django.urls import path

from reservations.annulments import views

urlpatterns = [
    path("requests/<int:pk>/annul/", views.Start.as_view(), name="request-annul"),
    path("annulments/", views.Annulments.as_view(), name="annulments"),
    path("annulments/<int:pk>/", views.AnnulmentPage.as_view(), name="annulment"),
    path("annulments/<int:pk>/grant/", views.Grant.as_view(), name="annulment-grant"),
    path("annulments/<int:pk>/reject/", views.Reject.as_view(), name="annulment-reject"),
]
