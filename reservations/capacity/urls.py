from django.urls import path

from reservations.capacity.views import elements, periods

urlpatterns = [
    path("paths/<int:pk>/", elements.PathPage.as_view(), name="path"),
    path("flowgates/<int:pk>/", elements.FlowgatePage.as_view(), name="flowgate"),
    path("limits/", periods.Periods.as_view(), name="limit-periods"),
    path("limits/new/", periods.NewPeriod.as_view(), name="limit-period-new"),
    path("limits/<int:pk>/remove/", periods.RemovePeriod.as_view(), name="limit-period-remove"),
]
