from django.urls import path

from billing.ledger import views

urlpatterns = [
    path("statement/", views.Statement.as_view(), name="statement"),
    path("statement/payments/new/", views.NewPayment.as_view(), name="payment-new"),
]
