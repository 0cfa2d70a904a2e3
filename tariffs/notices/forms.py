from django import forms

from tariffs.notices.services import LONGEST_TEXT, LONGEST_TITLE, WRITTEN_BY_STAFF


class NoticeForm(forms.Form):
    kind = forms.ChoiceField(choices=[(kind.value, kind.label) for kind in WRITTEN_BY_STAFF])
    title = forms.CharField(max_length=LONGEST_TITLE)
    body = forms.CharField(label="Text", max_length=LONGEST_TEXT, required=False, widget=forms.Textarea({"rows": 8}))


class UpdateForm(forms.Form):
    addition = forms.CharField(label="Update", max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 5}))
