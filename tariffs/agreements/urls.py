from django.urls import path

from tariffs.agreements import views

urlpatterns = [
    path("agreements/", views.Agreements.as_view(), name="agreements"),
    path("agreements/apply/", views.Apply.as_view(), name="apply"),
    path("agreements/<int:pk>/", views.AgreementPage.as_view(), name="agreement"),
    path("agreements/<int:pk>/sign/", views.Sign.as_view(), name="agreement-sign"),
    path("agreements/<int:pk>/countersign/", views.Countersign.as_view(), name="agreement-countersign"),
    path("agreements/<int:pk>/reject/", views.Reject.as_view(), name="agreement-reject"),
    path("agreements/<int:pk>/withdraw/", views.Withdraw.as_view(), name="agreement-withdraw"),
    path("agreements/<int:pk>/pdf/", views.AgreementPdf.as_view(), name="agreement-pdf"),
]
