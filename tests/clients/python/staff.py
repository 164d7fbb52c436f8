"""Calls every operation of staff."""

import os
from datetime import date
from io import BytesIO
from pathlib import Path

from generated import models
from generated.api.accounts import accounts_greeting, accounts_login, accounts_logout, accounts_me
from generated.api.employees import (
    employees_create,
    employees_delete,
    employees_list,
    employees_phone,
    employees_photo,
    employees_set_phone,
    employees_set_photo,
    employees_set_photo_2,
    employees_show,
    employees_update,
)
from generated.api.reports import reports_audit, reports_departments, reports_export, reports_headcount
from generated.api.rules import rules_add, rules_list, rules_remove
from generated.types import File
from support import assert_every_operation_succeeded, call, client

guest = client()
credentials = models.Credentials(username="admin", password=os.environ["PASSWORD"])
admin = client({"Authorization": f"Bearer {call(200, accounts_login, guest, body=credentials).token}"})
partner = client({"X-API-Key": os.environ["API_KEY"]})

assert call(401, accounts_me, guest).status == 401
assert call(200, accounts_me, admin).username == "admin"
assert call(200, accounts_greeting, guest).greeting == "Hello, guest"


def employee(name="Elm Test", email="elm@example.com"):
    return models.EmployeeInput(name=name, email=email, department="Legal", hired_on=date(2025, 2, 3))


assert call(400, employees_create, admin, body=employee(email="none")).errors[0].name == "email"
elm = call(201, employees_create, admin, body=employee()).id
call(200, employees_update, admin, elm, body=employee("Elm Trial"))
assert call(200, employees_show, admin, elm).name == "Elm Trial"
found = call(200, employees_list, admin, q="elm", from_=date(2025, 1, 1), to=date(2025, 12, 31), size=5)
assert [(one.id, one.hired_on) for one in found.items] == [(elm, date(2025, 2, 3))]
call(200, employees_set_phone, admin, elm, body=models.Phone("555 0100"))
assert call(200, employees_phone, admin, elm).phone == "555 0100"

photo = Path(os.environ["PHOTO"]).read_bytes()
assert call(404, employees_photo, admin, elm).status == 404
for operation, form in [
    (employees_set_photo, models.EmployeesSetPhotoBody),
    (employees_set_photo_2, models.EmployeesSetPhoto2Body),
]:
    call(204, operation, admin, elm, body=form(File(BytesIO(photo), "photo.png", "image/png")))
assert call(200, employees_photo, admin, elm).payload.read() == photo

assert call(200, reports_headcount, partner).headcount == len(call(200, reports_export, admin))
assert "Legal" in [department.name for department in call(200, reports_departments, admin)]
assert call(200, reports_audit, admin, size=1).size == 1

rule = call(201, rules_add, admin, body=models.RuleInput(pattern="/api/export", permission="read_audit"))
assert rule in call(200, rules_list, admin)
call(204, rules_remove, admin, rule.id)

call(204, employees_delete, admin, elm)
call(204, accounts_logout, admin)
assert call(401, accounts_me, admin).title == "Unauthorized"
assert_every_operation_succeeded()
