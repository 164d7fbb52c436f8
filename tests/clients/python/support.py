"""Calls through a generated client, which record the operations that have succeeded."""

import atexit
import json
import os

from generated import Client

succeeded = set()


def client(headers=None):
    made = Client(base_url=os.environ["API_URL"], headers=headers or {}, raise_on_unexpected_status=True)
    atexit.register(made.get_httpx_client().close)
    return made


def call(status, operation, caller, *path, **arguments):
    """Gives the parsed body of a call that must have this status."""
    response = operation.sync_detailed(*path, client=caller, **arguments)
    assert response.status_code == status, (operation.__name__, response)
    assert (response.parsed is None) == (status == 204), (operation.__name__, response)
    if status < 300:
        succeeded.add(letters(operation.__name__.rsplit(".", 1)[1]))
    return response.parsed


def letters(name):
    return name.replace("_", "").lower()


def assert_every_operation_succeeded():
    with open("openapi.json", encoding="utf-8") as file:
        paths = json.load(file)["paths"].values()
    listed = {letters(operation["operationId"]) for path in paths for operation in path.values()}
    assert listed == succeeded, f"not called: {listed - succeeded}"
