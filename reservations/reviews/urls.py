from django.urls import path

from reservations.reviews import views

urlpatterns = [
    path("requests/<int:pk>/review/", views.Ask.as_view(), name="request-review"),
    path("reviews/", views.Reviews.as_view(), name="reviews"),
    path("reviews/<int:pk>/", views.ReviewPage.as_view(), name="review"),
    path("reviews/<int:pk>/evidence/", views.Support.as_view(), name="review-support"),
    path("reviews/<int:pk>/conclude/", views.Conclude.as_view(), name="review-conclude"),
]
