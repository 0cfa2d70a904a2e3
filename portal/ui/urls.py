from django.contrib.auth.decorators import login_not_required
from django.urls import path

from portal.ui.home import Home

urlpatterns = [path("", login_not_required(Home.as_view()), name="home")]
