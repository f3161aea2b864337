"""Whether two types of tag come back at the same rate, by a bootstrap across sets (Haist 2001, section 6.4)."""

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples.rows import Findings, levels_of, listed
from blackcod.estimation.samples.tag_counts import tag_counts
from blackcod.estimation.samples.uncertainty import Parameter
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_FEWEST_SETS, _FEW_SETS, _FEWEST_RECOVERIES = 3, 15, 10


class TagType(Document):
    name: str
    released: int
    recovered: int
    rate: Parameter


class TaggingSet(Document):
    """The share recovered of each type."""

    name: str
    rates: tuple[float, float]


class TagTypes(Findings):
    """`difference` is the first type's rate less the second's.

    `p_value` is one-sided: the share of resamples in which the type that came back more often does not.
    """

    types: tuple[TagType, TagType]
    difference: Parameter
    p_value: float
    p_value_two_sided: float
    sets: tuple[TaggingSet, ...]


def tag_types(
    tagging_set: ArrayLike,
    tag_type: ArrayLike,
    recovered: ArrayLike,
    *,
    released: ArrayLike | None = None,
    resamples: int = 10_000,
    seed: int = 1,
) -> TagTypes:
    """Compare the return rates of two types of tag. A row is one type in one set or, without `released`, one tag."""
    rows = tag_counts(released, recovered)
    rows.add_labels(set=tagging_set, type=tag_type)
    rows.leave_out_missing("set", "type")
    types, kind = levels_of(rows["type"])
    if len(types) != 2:
        raise refuse(f"give two types of tag, not {len(types)} ({listed(types)})", "type")
    names, place = levels_of(rows["set"])
    tags, back = (
        np.bincount(2 * place + kind, rows[n], 2 * len(names)).reshape(-1, 2) for n in ("released", "recovered")
    )
    paired = tags.min(axis=1) > 0
    if unpaired := [name for name, both in zip(names, paired, strict=True) if not both]:
        rows.warnings.append(f"Sets with one type of tag compare nothing: {listed(unpaired)}.")
        rows.leave_out(~paired[place], "unusable", "set")
    names, tags, back = [name for name, both in zip(names, paired, strict=True) if both], tags[paired], back[paired]
    sets = len(names)
    if sets < _FEWEST_SETS:
        raise refuse(f"Too few sets: {sets} had both types of tag, and resampling needs {_FEWEST_SETS}.")
    if back.sum() < _FEWEST_RECOVERIES:
        raise refuse(f"Too few fish: {back.sum():g} tags were recovered, and a comparison needs {_FEWEST_RECOVERIES}.")
    if sets < _FEW_SETS:
        rows.warnings.append(f"With {sets} sets the bootstrap's p is too small. Go by the interval of the difference.")

    random = np.random.default_rng(seed)
    batches = np.array_split(np.arange(resamples), resamples * sets // 500_000 + 1)
    taken = (random.integers(sets, size=(batch.size, sets)) for batch in batches)
    draws = np.concatenate([back[each].sum(axis=1) / tags[each].sum(axis=1) for each in taken])
    rates = back.sum(axis=0) / tags.sum(axis=0)
    observed, differences = rates[0] - rates[1], draws[:, 0] - draws[:, 1]
    p_value = 0.5 if observed == 0 else (np.count_nonzero(differences * observed <= 0) + 1) / (resamples + 1)

    def estimate(value: float, resampled: Values) -> Parameter:
        """Resampling understates the variance by one set in so many."""
        std_error = resampled.std() * np.sqrt(sets / (sets - 1))
        return Parameter.normal(value, std_error, sets - 1) if std_error > 1e-12 else Parameter(value=value)

    first, second = (
        TagType(
            name=name, released=tags[:, at].sum(), recovered=back[:, at].sum(), rate=estimate(rates[at], draws[:, at])
        )
        for at, name in enumerate(types)
    )
    return TagTypes(
        types=(first, second),
        difference=estimate(observed, differences),
        p_value=p_value,
        p_value_two_sided=min(2 * p_value, 1),
        sets=tuple(TaggingSet(name=name, rates=own) for name, own in zip(names, (back / tags).tolist(), strict=True)),
        **rows.findings(),
    )
