"""A client for the house that the settings name."""

from backstop.client import Client
from backstop.keys import Key
from backstop_admin.locating import find_url, load_settings, usable_settings


def open_client(redis_url: str | None, house: str | None, timeout: float = 30.0, key: Key | None = None) -> Client:
    settings = load_settings(redis_url=redis_url, house=house)
    url, replicas = find_url(settings), settings.wait_for_replicas
    with usable_settings():
        return Client(url, settings.house, source="console", timeout=timeout, wait_for_replicas=replicas, key=key)
