from django.urls import path

from portal.audit.views import Trail

urlpatterns = [path("audit/", Trail.as_view(), name="audit")]
