from django.urls import path

from billing.invoices import views

urlpatterns = [
    path("invoices/", views.Invoices.as_view(), name="invoices"),
    path("invoices/<int:pk>/", views.InvoicePage.as_view(), name="invoice"),
    path("invoices/<int:pk>/pdf/", views.InvoicePdf.as_view(), name="invoice-pdf"),
    path("billing/", views.Runs.as_view(), name="billing-runs"),
    path("billing/new/", views.NewRun.as_view(), name="billing-run-new"),
    path("billing/<int:pk>/", views.RunPage.as_view(), name="billing-run"),
    path("billing/<int:pk>/issue/", views.IssueRun.as_view(), name="billing-run-issue"),
]
