"""Settings, from environment variables that begin with BLACKCOD_."""

from pathlib import Path
from typing import Annotated

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from blackcod.errors import InputError, Problem

MAX_THREADS = 256


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="BLACKCOD_", env_ignore_empty=True)

    home: Path = user_data_path("blackcod", appauthor=False)
    threads: Annotated[int, Field(ge=1, le=MAX_THREADS)] | None = None


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (Problem(each["msg"], f"BLACKCOD_{each['loc'][0]}".upper()) for each in error.errors())
        raise InputError(*problems) from None
