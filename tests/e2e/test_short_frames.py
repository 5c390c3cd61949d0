"""A frame that is cut short is refused, and what follows it is still read."""
from harness.gateway import hambridge
from harness.radio import frame


def test_a_caption_shorter_than_its_marker(tmp_path):
    heard = tmp_path / "heard.bin"
    heard.write_bytes(b"$$Msg,B6x\r" + frame("still here"))
    assert "still here" in hambridge("decode", "dvtext", str(heard)).stdout
