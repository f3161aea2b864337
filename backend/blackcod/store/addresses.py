"""Where a view is, kept as data so that it can only ever lead to a page of a run."""

from typing import Any
from urllib.parse import urlencode

from pydantic import BaseModel

from blackcod.study.fields import LanguageCode, fingerprint


class ViewAddress(BaseModel, frozen=True):
    """A page of a run. `query` holds the parameters of its address that are not as by default."""

    run: str
    tab: str
    query: dict[str, Any]

    @property
    def key(self) -> str:
        """The same for equal addresses."""
        return fingerprint(self.run, self.tab, self.query)

    def link(self, lang: LanguageCode = "en") -> str:
        query = urlencode(self.query if lang == "en" else self.query | {"lang": lang}, doseq=True, safe=":,")
        return f"/runs/{self.run}/{self.tab}" + (f"?{query}" if query else "")
