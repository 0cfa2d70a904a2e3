from django import forms
from django.http import HttpRequest

from portal.tenancy.models import User


class NameForm(forms.Form):
    """What django-allauth adds to its sign-up form."""

    name = forms.CharField(label="Your name", max_length=120, widget=forms.TextInput({"autocomplete": "name"}))
    field_order = ["name", "email", "password1"]

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.save(update_fields=["name"])
