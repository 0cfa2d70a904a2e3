from django.urls import path

from reservations.resales import views

urlpatterns = [
    path("requests/<int:pk>/resell/", views.Resell.as_view(), name="request-resell"),
    path("resales/", views.Offerings.as_view(), name="offerings"),
    path("resales/<int:pk>/", views.OfferingPage.as_view(), name="offering"),
    path("resales/<int:pk>/buy/", views.Buy.as_view(), name="offering-buy"),
    path("resales/<int:pk>/withdraw/", views.Withdraw.as_view(), name="offering-withdraw"),
]
