"""What openMSE, FLR, Slick and blackcod itself call their columns and quantities."""

import re
from collections.abc import Iterable, Mapping
from typing import get_args

from blackcod.errors import refuse
from blackcod.files.units import split_header
from blackcod.study.objective import Quantity

IGNORE = "ignore"

# Where a table has two names of one thing, the earlier is taken.
KEYS = {
    "scenario": "om operating_model om_name model",
    "procedure": "mp management_procedure mp_name cmp hcr strategy",
    "replicate": "sim iter simulation iteration rep",
    "year": "years yr",
    "quantity": "variable qname indicator statistic metric pi pm",
    "value": "data",
    "units": "unit",
    "period": "",
    "weight": "",
    "notice": "",
    "label": "name title",
    "description": "desc note",
    "set": "type",
}
_QUANTITIES: dict[Quantity, str] = {
    "stock_status": "ssb_ssbmsy sb_sbmsy ssb_bmsy b_bmsy",
    "fishing_mortality_ratio": "f_fmsy",
    "fishing_pressure": "u_umsy hr_hrmsy",
    "depletion": "ssb_ssb0 sb_sb0 ssb_b0 b_b0",
    "spawning_biomass": "ssb sb spawning_stock_biomass",
    "total_biomass": "biomass",
    "tac": "quota",
    "fishing_mortality": "f fbar fm",
    "recruitment": "rec recruits",
}
QUANTITIES: dict[str, str] = {name: f"{name} {_QUANTITIES.get(name, '')}" for name in get_args(Quantity)}
# Beside landings, a catch includes discards, and blackcod's does not.
QUANTITIES["catch"] = "landings catch catches yield"


def plain(name: str) -> str:
    """SB/SB_MSY, sb.sbmsy and "SB / SBMSY" are one name."""
    return re.sub(r"[\W_]+", "", name.casefold())


class Vocabulary:
    """The usual names, with the user's own laid over them."""

    def __init__(self, own: Mapping[str, str]) -> None:
        allowed = [*KEYS, *QUANTITIES, IGNORE]
        for name, meaning in own.items():
            if meaning not in allowed:
                raise refuse(f"{name} cannot be read as {meaning!r}; choose from {', '.join(allowed)}", "columns")
        self._own = {plain(name): (name, meaning) for name, meaning in own.items()}
        self._met: set[str] = set()
        self.key_names = [*own, *(name for key in list(KEYS)[:5] for name in (key, *KEYS[key].split()))]

    def keys(self, headers: Iterable[str]) -> dict[str, str]:
        """The header of each key column that there is."""
        return self._find(headers, {key: f"{key} {others}" for key, others in KEYS.items()})

    def quantities(self, names: Iterable[str]) -> dict[str, str]:
        """The name that stands for each quantity that there is."""
        return self._find(names, QUANTITIES)

    def ignores(self, name: str) -> bool:
        return any(self._own.get(plain(each), ("", ""))[1] == IGNORE for each in (split_header(name)[0], name))

    def check_used(self) -> None:
        for key, (name, _) in self._own.items():
            if key not in self._met:
                raise refuse(f"no file has a column or quantity {name!r}; check its spelling", "columns")

    def _find(self, names: Iterable[str], usual: Mapping[str, str]) -> dict[str, str]:
        # A name is known with or without the unit in brackets after it.
        spelled = {plain(each): name for name in reversed(list(names)) for each in (split_header(name)[0], name)}
        self._met.update(spelled)
        found = {}
        for meaning, accepted in usual.items():
            own = [key for key, (_, meant) in self._own.items() if meant == meaning]
            others = [key for key in map(plain, accepted.split()) if key not in self._own]
            usable = [spelled[key] for key in others if key in spelled and plain(spelled[key]) not in self._own]
            if given := [*(spelled[key] for key in own if key in spelled), *usable]:
                found[meaning] = given[0]
        return found
