import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.audit.models import Entry
from portal.errors import Refusal
from portal.imports.loading import sources_in
from portal.imports.models import Upload
from portal.imports.report import Rejected
from portal.tenancy.models import Customer
from reservations.grid.models import Flowgate, Path
from tests.region import every


def upload(client, kind, text):
    response = client.post("/imports/new/", {"kind": kind, "file": SimpleUploadedFile(f"{kind}.csv", text.encode())})
    return response.url


def test_every_problem_is_listed_and_nothing_is_stored(region):
    with pytest.raises(Rejected) as rejection:
        region.load(
            customers="code,name\nNEW,New Co\n",
            paths="provider,por,pod,ttc\nNRTH,A,C,5\nNRTH,A,X,5\nNOPE,A,D,5\nNRTH,A,E,lots\n",
        )
    assert [(problem.row, problem.column) for problem in rejection.value.problems] == [
        (3, "pod"),
        (4, "provider"),
        (5, "ttc"),
    ]
    assert not Customer.objects.filter(code="NEW").exists()
    assert Path.objects.count() == 9


def test_two_rows_with_one_key_must_agree(region):
    assert region.load(customers="code,name\nX,Same\nx,Same\n")[0].added == 1
    with pytest.raises(Rejected, match="row 3: Row 2 has the same code"):
        region.load(customers="code,name\nY,One\nY,Other\n")


def test_a_missing_column_keeps_its_value_and_an_empty_cell_resets_it(region):
    region.load(flowgates="name,owner,tfc,cbm\nFG1,NRTH,200,\n")
    assert Flowgate.objects.values_list("tfc", "trm", "cbm").get() == (200, 10, 0)
    assert "tfc: 120 → 200" in every(Entry, action="import.flowgates")[-1].summary


def test_a_folder_with_a_misnamed_table_is_refused(db, tmp_path):
    (tmp_path / "custmers.csv").write_text("code,name\n")
    with pytest.raises(Refusal, match=r"custmers\.csv is not named after"):
        sources_in(tmp_path)


def test_an_upload_is_previewed_before_it_is_loaded(region):
    staff = region.browser("NRTH")
    url = upload(staff, "paths", "provider,por,pod,ttc,colour\nNRTH,A,B,700,red\n")
    region.work()
    assert "ttc: 1000 → 700" in (preview := staff.get(url).text) and "colour" in preview
    assert not Path.objects.filter(ttc=700).exists()
    staff.post(url)
    region.work()
    assert Path.objects.filter(ttc=700).exists()
    assert "cannot be loaded now" in staff.post(url).text


def test_a_provider_cannot_load_anothers_rows_or_the_regions_tables(region):
    staff = region.browser("NRTH")
    url = upload(staff, "credit", "provider,customer,unsecured_limit\nPOOL,ACME,1\n")
    region.work()
    assert "cannot load rows for POOL" in staff.get(url).text
    body = {"kind": "flowgates", "file": SimpleUploadedFile("f.csv", b"name,owner,tfc\nFG1,NRTH,999\n")}
    assert region.api("NRTH").post("/api/v1/imports/", body, format="multipart").status_code == 403
    assert len(every(Upload)) == 1


def test_the_api_previews_and_loads(region):
    api = region.api()
    body = {"kind": "flowgates", "file": SimpleUploadedFile("f.csv", b"name,owner,tfc\nFG1,NRTH,220\n")}
    url = f"/api/v1/imports/{api.post('/api/v1/imports/', body, format='multipart').json()['id']}/"
    region.work()
    assert api.get(url).json()["tally"]["changed"] == 1
    assert api.post(f"{url}load/").status_code == 202
    region.work()
    assert region.afc() == 200


@pytest.mark.parametrize("kind", ["rates", "path_rates", "points", "paths", "flowgates"])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(region, kind, ending):
    url = {"rates": "/rates/zones/", "path_rates": "/rates/paths/"}.get(kind, f"/{kind}/")
    [tally] = region.load(**{kind: region.browser("NRTH").get(url, {"export": ending}).getvalue()})
    assert (tally.added, tally.changed) == (0, 0) and tally.unchanged


def test_an_oversized_upload_is_refused_before_it_is_read(region):
    assert region.browser().post("/imports/new/", CONTENT_LENGTH=str(60 * 2**20)).status_code == 413
