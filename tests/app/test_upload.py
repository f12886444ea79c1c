import asyncio

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

import dar_app.dashboard.upload  # noqa: F401


def test_the_web_server_keeps_a_large_upload_in_memory():
    async def body():
        yield b'--b\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n'
        yield b"1.5\n" * 2_000_000 + b"\r\n--b--\r\n"

    headers = Headers({"Content-Type": "multipart/form-data; boundary=b"})
    file = asyncio.run(MultiPartParser(headers, body()).parse())["f"]
    assert file.size == 8_000_000 and file.file.name is None
