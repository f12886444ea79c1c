"""The container of an .xls workbook, on a checked version of xlrd and on any other."""

import struct

import numpy as np
import pytest
import xlrd

import dar_core as dc
from tests.made_up_files import PRICES, read, written

END, FREE = -2, -1


@pytest.fixture(params=["checked", "new"])
def any_xlrd(request, monkeypatch):
    if request.param == "new":
        monkeypatch.setattr(xlrd, "__version__", "999.0.0")
        monkeypatch.setattr("dar_core.readers.grid.old_workbook._refuse_circles", None)


def container(stream, following=END):
    """One stream of one short sector, whose chain goes on to the sector ``following``."""

    def entry(name, kind, child, sector):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiq", text, len(text), kind, 1, FREE, FREE, child, sector, 64)

    def sectors(*numbers):
        return struct.pack(f"<{len(numbers)}i", *numbers)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H10x", 62, 3, 0xFFFE, 9, 6)
    header += sectors(1, 1, 0, 4096, 2, 1, END, 0, 0)
    directory = (entry("Root Entry", 5, 1, 3) + entry(stream, 2, FREE, 0)).ljust(512, b"\0")
    parts = header, sectors(-3, END, END, END), directory, sectors(following), bytes(512)
    return b"".join(part.ljust(512, b"\xff") for part in parts)


def test_a_workbook_is_read(any_xlrd):
    np.testing.assert_allclose(read(written("xls with titles")).prices, PRICES)


@pytest.mark.parametrize(
    ("stream", "cause"), [("EncryptedPackage", "has a password"), ("WordDocument", "not a workbook")]
)
def test_other_containers_are_named(any_xlrd, stream, cause):
    with pytest.raises(dc.DataError, match=cause):
        read(container(stream))


@pytest.mark.parametrize("stream", ["Workbook", "Book", "EncryptedPackage"])
def test_sectors_that_run_in_a_circle_are_refused(stream):
    with pytest.raises(dc.DataError, match="damaged") as caught:
        read(container(stream, following=0))
    assert "circle" in str(caught.value.__cause__)
