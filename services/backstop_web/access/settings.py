"""The web view's settings, from `BACKSTOP_*` environment variables."""

from ipaddress import ip_address
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from backstop.failures import Unusable


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _private(url: str) -> str:
    parts = urlsplit(url)
    if not parts.hostname or parts.port == 0 or parts.username or parts.query or parts.fragment:
        raise ValueError("must be a plain URL, such as https://example.com")
    if parts.scheme != "https" and not (parts.scheme == "http" and is_loopback(parts.hostname)):
        raise ValueError("must begin with https://, unless it is on this machine")
    return url


def _origin(url: str) -> str:
    if urlsplit(url).path.strip("/"):
        raise ValueError("must have no path: the pages need a host name of their own")
    return url.rstrip("/").lower()


class WebSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="BACKSTOP_", env_ignore_empty=True)

    web_url: Annotated[str, AfterValidator(_private), AfterValidator(_origin)] | None = None
    web_session_minutes: Annotated[float, Field(gt=0, le=7 * 24 * 60)] = 8 * 60
    oidc_issuer: Annotated[str, AfterValidator(_private)] | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_scopes: str = "openid profile email"
    oidc_claim: str = "groups"
    oidc_operations: str = "backstop-operations"
    oidc_member_prefix: str = "backstop-member:"

    @model_validator(mode="after")
    def _whole(self) -> Self:
        needed = ("oidc_issuer", "oidc_client_id", "oidc_client_secret")
        missing = [f"BACKSTOP_{name.upper()}" for name in needed if getattr(self, name) is None]
        if missing and (self.web_url or any(name.startswith("oidc_") for name in self.model_fields_set)):
            raise ValueError(f"sign-in by OpenID Connect also needs {' and '.join(missing)}")
        if "openid" not in self.oidc_scopes.split():
            raise ValueError("BACKSTOP_OIDC_SCOPES must include openid")
        if self.oidc_operations.startswith(self.oidc_member_prefix):
            raise ValueError("BACKSTOP_OIDC_OPERATIONS begins with BACKSTOP_OIDC_MEMBER_PREFIX, so it names a member")
        return self


def load_web_settings() -> WebSettings:
    try:
        return WebSettings()
    except ValidationError as error:
        causes = ((each["loc"], each["msg"].removeprefix("Value error, ")) for each in error.errors())
        raise Unusable(*(f"BACKSTOP_{str(at[0]).upper()}: {why}" if at else why for at, why in causes)) from None
