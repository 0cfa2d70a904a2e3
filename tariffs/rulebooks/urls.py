from django.urls import path

from tariffs.rulebooks.views import amending, reading

urlpatterns = [
    path("tariffs/", reading.Tariffs.as_view(), name="tariffs"),
    path("tariffs/compare/", reading.Comparison.as_view(), name="rulebook-comparison"),
    path("tariffs/<int:pk>/", reading.RulebookPage.as_view(), name="rulebook"),
    path("rule-changes/", amending.Drafts.as_view(), name="rule-changes"),
    path("rule-changes/new/", amending.NewDraft.as_view(), name="rule-change-new"),
    path("rule-changes/<int:pk>/", amending.DraftPage.as_view(), name="rule-change"),
    path("rule-changes/<int:pk>/details/", amending.EditDetails.as_view(), name="rule-change-details"),
    path("rule-changes/<int:pk>/rules/", amending.EditGroup.as_view(), name="rule-change-rules"),
    path("rule-changes/<int:pk>/propose/", amending.Propose.as_view(), name="rule-change-propose"),
    path("rule-changes/<int:pk>/approve/", amending.Approve.as_view(), name="rule-change-approve"),
    path("rule-changes/<int:pk>/send-back/", amending.SendBack.as_view(), name="rule-change-send-back"),
    path("rule-changes/<int:pk>/discard/", amending.Discard.as_view(), name="rule-change-discard"),
]
