from django.urls import path

from tariffs.credit import views

urlpatterns = [
    path("credit/", views.Accounts.as_view(), name="credit"),
    path("credit/<int:pk>/", views.AccountPage.as_view(), name="credit-account"),
    path("credit/<int:pk>/limit/", views.SetLimit.as_view(), name="credit-limit"),
]
