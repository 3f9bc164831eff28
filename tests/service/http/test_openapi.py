""".ci/service holds the documents against their standards, a generated client and Schemathesis."""

import json
import re

import pytest

from cellwright.service.http.api import API
from cellwright.service.http.openapi import openapi_3, swagger_2
from cellwright.v1.problem_pb2 import Machine

OPENAPI, SWAGGER = (make(API, "https://cells.example:8080", True) for make in (openapi_3, swagger_2))
SCHEMAS = OPENAPI["components"]["schemas"]


@pytest.mark.parametrize(("document", "schemas"), [(OPENAPI, SCHEMAS), (SWAGGER, SWAGGER["definitions"])])
def test_every_reference_leads_to_a_schema(document, schemas):
    assert set(re.findall(r'"\$ref": "[^"]*/(\w+)"', json.dumps(document))) == set(schemas)


def test_swagger_has_nothing_that_power_platform_refuses():
    assert not re.search(r'"(anyOf|oneOf|allOf|nullable)"', json.dumps(SWAGGER))
    assert SWAGGER["host"] == "cells.example:8080"


def test_fields_have_the_contracts_names_types_and_comments():
    fields = SCHEMAS["Machine"]["properties"]
    assert list(fields) == [field.name for field in Machine.DESCRIPTOR.fields]
    assert (fields["capacity"]["type"], fields["owned"]["type"]) == ("number", "integer")
    for name, schema in SCHEMAS.items():
        assert schema["description"], name
        assert all("$ref" in field or field["description"] for field in schema["properties"].values()), name
