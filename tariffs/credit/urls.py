from django.urls import path

from tariffs.credit.models import Collateral, Review
from tariffs.credit.views import accounts, calls, collateral, policy, reviews
from tariffs.credit.views.common import CreditAttachment

REVIEW, COLLATERAL, FILE = "credit/reviews/<int:pk>/", "credit/collateral/<int:pk>/", "attachments/<int:attachment>/"

urlpatterns = [
    path("credit/", accounts.Accounts.as_view(), name="credit"),
    path("credit/<int:pk>/", accounts.AccountPage.as_view(), name="credit-account"),
    path("credit/<int:pk>/limit/", accounts.SetLimit.as_view(), name="credit-limit"),
    path("credit/<int:pk>/suspend/", accounts.Suspend.as_view(), name="credit-suspend"),
    path("credit/<int:pk>/reinstate/", accounts.Reinstate.as_view(), name="credit-reinstate"),
    path("credit/<int:pk>/policy/", policy.PolicyPage.as_view(), name="credit-account-policy"),
    path("credit/<int:pk>/review/", reviews.Submit.as_view(), name="credit-review-new"),
    path("credit/<int:pk>/collateral/", collateral.Add.as_view(), name="collateral-new"),
    path("credit/<int:pk>/call/", calls.Issue.as_view(), name="collateral-call-new"),
    path("credit/policy/", policy.OwnPolicy.as_view(), name="credit-policy"),
    path("credit/policy/edit/", policy.EditPolicy.as_view(), name="credit-policy-edit"),
    path("credit/reviews/", reviews.Reviews.as_view(), name="credit-reviews"),
    path(REVIEW, reviews.ReviewPage.as_view(), name="credit-review"),
    path(f"{REVIEW}approve/", reviews.Approve.as_view(), name="credit-review-approve"),
    path(f"{REVIEW}send-back/", reviews.SendBack.as_view(), name="credit-review-return"),
    path(f"{REVIEW}pdf/", reviews.Letter.as_view(), name="credit-review-pdf"),
    path(f"{REVIEW}attach/", reviews.Attach.as_view(), name="credit-review-attach"),
    path(REVIEW + FILE, CreditAttachment.as_view(model=Review), name="credit-review-attachment"),
    path("credit/collateral/", collateral.Instruments.as_view(), name="collateral-list"),
    path(COLLATERAL, collateral.CollateralPage.as_view(), name="collateral"),
    path(f"{COLLATERAL}accept/", collateral.Accept.as_view(), name="collateral-accept"),
    path(f"{COLLATERAL}refuse/", collateral.Refuse.as_view(), name="collateral-refuse"),
    path(f"{COLLATERAL}renew/", collateral.Renew.as_view(), name="collateral-renew"),
    path(f"{COLLATERAL}release/", collateral.Release.as_view(), name="collateral-release"),
    path(f"{COLLATERAL}attach/", collateral.Attach.as_view(), name="collateral-attach"),
    path(COLLATERAL + FILE, CreditAttachment.as_view(model=Collateral), name="collateral-attachment"),
    path("credit/calls/", calls.Calls.as_view(), name="collateral-calls"),
    path("credit/calls/<int:pk>/", calls.CallPage.as_view(), name="collateral-call"),
    path("credit/calls/<int:pk>/withdraw/", calls.Withdraw.as_view(), name="collateral-call-withdraw"),
]
