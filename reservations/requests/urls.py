from django.urls import path

from reservations.requests.views import answering, ordering, records

urlpatterns = [
    path("requests/", records.Requests.as_view(), name="requests"),
    path("requests/new/", ordering.NewRequest.as_view(), name="request-new"),
    path("requests/<int:pk>/", records.RequestPage.as_view(), name="request"),
    path("requests/<int:pk>/confirm/", ordering.Confirm.as_view(), name="request-confirm"),
    path("requests/<int:pk>/withdraw/", ordering.Withdraw.as_view(), name="request-withdraw"),
    path("requests/<int:pk>/decide/", answering.Decide.as_view(), name="request-decide"),
    path("requests/<int:pk>/offer/", answering.Offer.as_view(), name="request-offer"),
    path("requests/<int:pk>/deny/", answering.Deny.as_view(), name="request-deny"),
]
