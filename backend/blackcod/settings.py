"""Settings, from environment variables that begin with BLACKCOD_."""

import logging
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from blackcod.errors import InputError, Problem

MAX_THREADS = 256


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="BLACKCOD_", env_ignore_empty=True)

    home: Path = user_data_path("blackcod", appauthor=False)
    threads: Annotated[int, Field(ge=1, le=MAX_THREADS)] | None = None
    database_url: Annotated[str | None, Field(repr=False)] = None
    broker_url: Annotated[str | None, Field(repr=False)] = None
    log_level: Literal["debug", "info", "warning", "error"] = "warning"


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (Problem(each["msg"], f"BLACKCOD_{each['loc'][0]}".upper()) for each in error.errors())
        raise InputError(*problems) from None


def start_logging(settings: Settings) -> None:
    """To standard error. The level is blackcod's own; its libraries give only their warnings."""
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s")
    logging.getLogger("blackcod").setLevel(settings.log_level.upper())
