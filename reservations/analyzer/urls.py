from django.urls import path

from reservations.analyzer.views import Analyzer

urlpatterns = [path("analyzer/", Analyzer.as_view(), name="analyzer")]
