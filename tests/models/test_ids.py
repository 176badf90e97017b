import re
import string

from webapp.models.base import random_id


def test_an_id_has_its_length_and_is_new():
    ids = {random_id("bi", 24) for _ in range(1000)}
    assert len(ids) == 1000
    assert all(re.fullmatch("bi_[0-9A-Za-z]{24}", id) for id in ids)


def test_no_character_is_likelier_than_another(monkeypatch):
    monkeypatch.setattr("secrets.token_bytes", lambda _count: bytes(range(256)))
    drawn = random_id("x", 2 * 248).removeprefix("x_")
    assert sorted(drawn) == sorted((string.digits + string.ascii_letters) * 8)
