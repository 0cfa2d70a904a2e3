from django.urls import path

from reservations.grid.models import Flowgate, Path
from reservations.postings import views

urlpatterns = [
    path("postings/queue/", views.Queue.as_view(), name="posted-queue"),
    path("postings/counts/", views.Counts.as_view(), name="posted-counts"),
    path("postings/windows/", views.Draws.as_view(), name="draws"),
    path("postings/windows/<int:pk>/", views.DrawPage.as_view(), name="draw"),
    path("paths/<int:pk>/posting/", views.CapacityPosting.as_view(model=Path), name="path-posting"),
    path("flowgates/<int:pk>/posting/", views.CapacityPosting.as_view(model=Flowgate), name="flowgate-posting"),
]
