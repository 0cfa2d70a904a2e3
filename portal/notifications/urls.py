from django.urls import path

from portal.notifications import views

urlpatterns = [
    path("notifications/", views.Notifications.as_view(), name="notifications"),
    path("notifications/read/", views.ReadAll.as_view(), name="notifications-read"),
    path("notifications/<int:pk>/open/", views.Open.as_view(), name="notification-open"),
]
