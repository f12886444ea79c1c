import asyncio

import starlette
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

import dar_app.dashboard.sources.upload  # noqa: F401
from dar_app.dashboard.sources.upload_memory import keep_uploads_in_memory


def large_upload():
    async def body():
        yield b'--b\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n'
        yield b"1.5\n" * 2_000_000 + b"\r\n--b--\r\n"

    headers = Headers({"Content-Type": "multipart/form-data; boundary=b"})
    return asyncio.run(MultiPartParser(headers, body()).parse())["f"]


def test_the_web_server_keeps_a_large_upload_in_memory():
    file = large_upload()
    assert file.size == 8_000_000 and file.file.name is None


def test_a_new_starlette_is_left_alone_with_a_warning(monkeypatch, caplog):
    monkeypatch.setattr(starlette, "__version__", "999.0.0")
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 2**20)
    keep_uploads_in_memory()
    assert MultiPartParser.spool_max_size == 2**20 and "temporary file" in caplog.text
    with large_upload().file as file:
        assert file.read() == b"1.5\n" * 2_000_000
