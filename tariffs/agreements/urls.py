from django.urls import path

from tariffs.agreements.kinds import Service
from tariffs.agreements.views import applications, changes, drafting, records, signing

_APPLICATION_FILE = "applications/<int:pk>/attachments/<int:attachment>/"

urlpatterns = [
    path("getting-started/", applications.Checklists.as_view(), name="checklists"),
    path("applications/", applications.Applications.as_view(), name="applications"),
    path("applications/new/", applications.Apply.as_view(), name="apply"),
    path("applications/<int:pk>/", applications.ApplicationPage.as_view(), name="application"),
    path("applications/<int:pk>/revise/", applications.Revise.as_view(), name="application-revise"),
    path("applications/<int:pk>/withdraw/", applications.Withdraw.as_view(), name="application-withdraw"),
    path("applications/<int:pk>/approve/", applications.Approve.as_view(), name="application-approve"),
    path("applications/<int:pk>/send-back/", applications.SendBack.as_view(), name="application-send-back"),
    path("applications/<int:pk>/reject/", applications.Reject.as_view(), name="application-reject"),
    path("applications/<int:pk>/attach/", applications.Attach.as_view(), name="application-attach"),
    path(_APPLICATION_FILE, applications.Download.as_view(), name="application-attachment"),
    path(f"{_APPLICATION_FILE}remove/", applications.Detach.as_view(), name="application-detach"),
    path("agreements/", records.Agreements.as_view(), name="agreements"),
    path("agreements/verify/", records.Verify.as_view(), name="agreement-verify"),
    path("agreements/new/", drafting.Offer.as_view(), name="agreement-new"),
    path("agreements/new/long-term/", drafting.Offer.as_view(service=Service.LONG_TERM), name="agreement-new-long"),
    path("agreements/new/study/", drafting.Offer.as_view(service=Service.STUDY), name="agreement-new-study"),
    path("agreements/new/paper/", signing.RecordPaper.as_view(), name="agreement-new-paper"),
    path("agreements/<int:pk>/", records.AgreementPage.as_view(), name="agreement"),
    path("agreements/<int:pk>/pdf/", records.AgreementPdf.as_view(), name="agreement-pdf"),
    path("agreements/<int:pk>/attachments/<int:attachment>/", records.Download.as_view(), name="agreement-attachment"),
    path("agreements/<int:pk>/sign/", signing.Sign.as_view(), name="agreement-sign"),
    path("agreements/<int:pk>/countersign/", signing.Countersign.as_view(), name="agreement-countersign"),
    path("agreements/<int:pk>/unexecuted/", signing.FileUnexecuted.as_view(), name="agreement-unexecuted"),
    path("agreements/<int:pk>/paper/", signing.UploadSigned.as_view(), name="agreement-paper"),
    path("agreements/<int:pk>/reject/", signing.Reject.as_view(), name="agreement-reject"),
    path("agreements/<int:pk>/withdraw/", signing.Withdraw.as_view(), name="agreement-withdraw"),
    path("agreements/<int:pk>/amend/", drafting.Amend.as_view(), name="agreement-amend"),
    path("agreements/<int:pk>/terminate/", changes.Terminate.as_view(), name="agreement-terminate"),
    path("agreements/<int:pk>/conformity/", changes.MarkNonConforming.as_view(), name="agreement-conformity"),
    path("agreement-templates/", drafting.Templates.as_view(), name="agreement-templates"),
    *(
        path(
            f"agreement-templates/{service.lower()}/",
            drafting.EditTemplate.as_view(service=service),
            name=f"agreement-template-{service.lower()}",
        )
        for service in Service.values
    ),
]
