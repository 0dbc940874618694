"""Settings, from `BACKSTOP_*` environment variables."""

import os
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "backstop"


class BadSetting(Exception):
    """A setting is well formed, and cannot be put into effect."""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="BACKSTOP_", env_ignore_empty=True)

    redis_url: str | None = Field(default=None, repr=False)
    house: Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$")] = "ficc"
    data_dir: Path = Field(default_factory=_default_data_dir)
    server_name: str | None = None
    key: Path | None = None
    key_passphrase: SecretStr | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    batch_size: Annotated[int, Field(ge=1, le=100_000)] = 1000
    wait_for_replicas: Annotated[int, Field(ge=0, le=100)] = 0
    stuck_seconds: Annotated[float, Field(ge=5)] = 60
    metrics_port: Annotated[int, Field(ge=1, le=65_535)] | None = None
    metrics_host: str = "127.0.0.1"
