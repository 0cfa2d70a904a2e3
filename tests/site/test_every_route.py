"""What every page and API route owes its users, whoever wrote it."""

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from portal.tenancy.actors import Actor
from portal.tenancy.walls import acting_as
from portal.ui.lists import ListPage
from tests.routes import all_routes

ROUTES = list(all_routes())
USERS = ["customer", "provider", "coordinator"]
MOST_QUERIES = 40
JUNK = ["", "\0", "9" * 40, "9999-12-31", "0001-01-01", "<script>'\"%" + "é" * 700]


def addresses(route, person, most=1):
    """The route's arguments for the latest records that this person can see."""
    if not route.arguments:
        return [{}]
    if route.arguments != ("pk",) or not route.model:
        return []
    with acting_as(Actor.of(person.seat)):
        return list(route.model.objects.order_by("-pk").values("pk")[:most])


@pytest.mark.parametrize("name", USERS)
def test_every_page_opens_in_a_bounded_number_of_queries(visitor, name):
    person, opened = visitor(name), 0
    for route in (route for route in ROUTES if "get" in route.methods):
        for arguments in addresses(route, person, most=4):
            with CaptureQueriesContext(connection) as queries:
                response = person.call(route, **arguments)
            assert response.status_code in (200, 302, 400, 403, 404), route.name
            assert len(queries) <= MOST_QUERIES or route.name == "home", route.name
            opened += response.status_code == 200
    assert opened > 40


@pytest.mark.parametrize("name", USERS)
def test_every_list_sorts_exports_and_makes_no_query_for_each_row(visitor, name):
    person = visitor(name)
    for route in (route for route in ROUTES if route.view and issubclass(route.view, ListPage) and not route.arguments):
        with CaptureQueriesContext(connection) as queries:
            if person.call(route).status_code != 200:
                continue
        statements = [query["sql"].partition(" WHERE ")[0] for query in queries]
        assert max(map(statements.count, statements)) <= 3, route.name
        for column in route.view.table_class.base_columns:
            assert person.call(route, data={"sort": f"-{column}"}).status_code == 200
        assert person.call(route, data={"export": "xlsx"}).getvalue().startswith(b"PK")
        assert person.call(route, data={"export": "csv"})["Content-Type"].startswith("text/csv")


def field_names(response):
    context = response.context or {}
    forms = [context.get("form"), context["filters"].form if "filters" in context else None]
    return [name for form in forms if form for name in form.fields]


@pytest.mark.parametrize("name", USERS)
def test_junk_in_a_form_or_filter_is_never_a_server_error(visitor, name):
    person = visitor(name)
    for route in (route for route in ROUTES if not route.is_api and "get" in route.methods):
        for arguments in addresses(route, person):
            page = person.call(route, **arguments)
            names = [*field_names(page), "page", "sort", "start", "days", "provider"]
            for junk in JUNK if page.status_code == 200 else ():
                for method in route.methods[-1:]:
                    with transaction.atomic():
                        response = person.call(route, method, dict.fromkeys(names, junk), **arguments)
                        transaction.set_rollback(True)
                    assert response.status_code < 500


@pytest.mark.parametrize("name", USERS)
def test_junk_sent_to_the_api_is_never_a_server_error(visitor, name):
    person = visitor(name)
    schema = person.api.get("/api/schema/?format=json").json()
    names = {field for shape in schema["components"]["schemas"].values() for field in shape.get("properties", ())}
    for route in (route for route in ROUTES if route.is_api):
        for arguments in addresses(route, person):
            url = route.url(**arguments)
            for method in route.methods:
                operation = schema["paths"][url.replace(f"/{arguments.get('pk')}/", "/{id}/")][method]
                queried = [parameter["name"] for parameter in operation.get("parameters", ())]
                body = operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})
                fields = (
                    schema["components"]["schemas"]
                    .get(body.get("$ref", "").rpartition("/")[2], {})
                    .get("properties", names)
                )
                junk = [dict.fromkeys(queried, value) for value in JUNK]
                if method != "get":
                    junk = [
                        [],
                        "text",
                        *(dict.fromkeys(fields, value) for value in (*JUNK, None, [[]], {}, 1e30, True)),
                    ]
                for data in junk:
                    with transaction.atomic():
                        response = person.call(route, method, data, **arguments)
                        transaction.set_rollback(True)
                    assert response.status_code < 500
                    if response.status_code == 404:
                        break


def test_no_list_in_the_demo_is_empty(visitor):
    people = [visitor(name) for name in USERS]
    for route in (route for route in ROUTES if route.view and issubclass(route.view, ListPage) and not route.arguments):
        pages = [page for person in people if (page := person.call(route)).status_code == 200]
        assert any(page.context["table"].paginator.count for page in pages), route.name


def test_the_api_schema_is_valid_and_has_no_gaps(visitor, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/requests/{id}/confirm/" in (tmp_path / "schema.yaml").read_text()
