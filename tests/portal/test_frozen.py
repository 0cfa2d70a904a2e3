"""What is issued stays, even against SQL."""

import pytest
from django.db import IntegrityError, connection, transaction


@pytest.fixture
def issued(region):
    region.load(customers="code,name\nECHO,Echo Solar\n")
    for verb in ("apply", "sign", "countersign"):
        region.do(verb, {"provider": "POOL", "customer": "ECHO", "service": "FIRM"})
    for verb in ("apply", "sign"):
        region.do(verb, {"provider": "POOL", "customer": "ECHO", "service": "RESALE"})
    region.do("sign_on_paper", {"provider": "POOL", "customer": "ECHO", "service": "NETWORK"})
    region.request(preconfirmed=True)
    region.at("2026-04-08 09:00").do("bill", {"provider": "POOL", "month": "2026-03"})
    region.work()


STATEMENTS = [
    "UPDATE audit_entry SET who = 'x'",
    "DELETE FROM audit_entry",
    "UPDATE invoices_invoice SET total = 1",
    "UPDATE invoices_line SET amount = 1",
    "DELETE FROM invoices_line",
    "INSERT INTO invoices_line SELECT (jsonb_populate_record(l, '{\"id\": 0}')).* FROM invoices_line l LIMIT 1",
    "UPDATE agreements_agreement SET text = 'x' WHERE status = 'SIGNED'",
    "UPDATE agreements_agreement SET text = 'x' WHERE document_id IS NOT NULL",
    "UPDATE agreements_agreement SET status = 'UNSIGNED' WHERE document_id IS NOT NULL",
    "UPDATE agreements_agreement SET effective = '2001-01-01' WHERE document_id IS NOT NULL",
    "UPDATE agreements_agreement SET letterhead = '{}' WHERE document_id IS NOT NULL",
    "UPDATE agreements_agreement SET document_id = NULL",
    "UPDATE agreements_agreement SET scan_id = NULL",
    "DELETE FROM agreements_agreement WHERE scan_id IS NOT NULL",
    "UPDATE agreements_signature SET name = 'x'",
    "DELETE FROM agreements_signature",
    "INSERT INTO agreements_signature SELECT (jsonb_populate_record(s, '{\"id\": 0}')).* "
    "FROM agreements_signature s ORDER BY id LIMIT 1",
    "UPDATE documents_attachment SET content = 'x'",
    "UPDATE documents_document SET content = 'x'",
    "UPDATE rates_zonerate SET rate = 1",
    "DELETE FROM rates_pathrate",
    "UPDATE requests_decision SET reason = 'x'",
    "UPDATE ledger_posting SET amount = 0",
]


def test_the_database_refuses_to_change_what_was_issued(issued):
    for statement in STATEMENTS:
        with pytest.raises(IntegrityError, match="is final"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)


def test_the_database_refuses_a_ledger_entry_that_does_not_balance(issued):
    with pytest.raises(IntegrityError, match="sum to zero"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO ledger_posting (entry_id, account, owner, amount) SELECT id, 'CASH', '', 1 FROM ledger_entry"
        )
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
