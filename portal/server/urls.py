from django.urls import path

from portal.server.health import healthz

urlpatterns = [path("healthz", healthz, name="healthz")]
