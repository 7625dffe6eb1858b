"""What the account says of the lives. It is told from the records that were built, so the two cannot differ."""

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.records import Records
from xlcbm.data.ages import Lives
from xlcbm.words import counted


def account_of(records: Records, lives: Lives) -> list[str]:
    lower, counts = records.seen_working, records.counts
    inexact = records.failed & (lower < records.ages)
    before, between = inexact & (lower == 0), inexact & (lower > 0)

    def number(chosen: Flags) -> int:
        return int(counts[chosen].sum())

    among = {"at some time before the age": before, "between two ages": between}
    kinds = ", ".join(f"{number(chosen):,} {kind}" for kind, chosen in among.items() if chosen.any())
    late = number(records.entry_ages > 0)
    lines = [
        f"Records: {counted(records.failures, 'failure')}{f' ({kinds})' if kinds else ''} and "
        f"{counted(records.suspensions, 'suspension')}{f', of which {late:,} not observed from new' if late else ''}."
    ]
    if (statuses := lives.statuses) is None:
        return lines

    def flags(chosen: Flags) -> str:
        return statuses.listed({statuses.words[code] for code in np.unique(statuses.codes[lives.at[chosen]])}) or "none"

    told = f"Flags for a failure: {flags(records.failed & ~inexact)}. For a suspension: {flags(~records.failed)}."
    more = [f"For a failure {kind}: {flags(chosen)}." for kind, chosen in among.items() if chosen.any()]
    return [" ".join([told, *more]), *lines]
