import pytest
from hypothesis import given
from hypothesis import strategies as st
from service.calling import form

from cellwright.model.findings import InvalidInputError
from cellwright.service.http.forms import FormPart, read_form

BODY, HEADERS = form(("cells", None, b"3"), ("problem", "../../Fräse.csv", b"a,b\r\n\x00\xff"))


def test_parts_keep_their_bytes_and_lose_their_folders():
    parts = read_form(BODY, HEADERS["Content-Type"])
    assert parts == [FormPart("cells", None, b"3"), FormPart("problem", "Fräse.csv", b"a,b\r\n\x00\xff")]


def test_a_form_that_is_cut_short_anywhere_is_refused():
    for length in range(len(BODY.rstrip())):
        with pytest.raises(InvalidInputError, match="not a complete"):
            read_form(BODY[:length], HEADERS["Content-Type"])


def test_a_form_without_its_boundary_is_refused():
    with pytest.raises(InvalidInputError, match="boundary"):
        read_form(BODY, "multipart/form-data")


@given(st.integers(0, len(BODY)), st.binary(max_size=8))
def test_a_damaged_form_is_read_or_refused(place, noise):
    try:
        assert len(read_form(BODY[:place] + noise + BODY[place:], HEADERS["Content-Type"])) <= 2
    except InvalidInputError as error:
        assert error.findings[0].code == "UNREADABLE_INPUT"
