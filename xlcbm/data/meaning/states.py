"""Whether an order was carried out, by its status."""

import re

from xlcbm.data.meaning.flags import word_of
from xlcbm.data.source import Cell

_NOT_DONE = (
    r"can|w?appr|wsch|wmatl|wpcond|crtd( .*)?|(.* )?(dlfl|dlt|ncmp|lovm|nabg"
    r"|cancel+[ae]d[oa]?|annul\w+|anulad[oa])( .*)?"
    r"|void(ed)?|deleted|duplicate|rejected|withdrawn|storniert|geloscht|geannuleerd|draft|requested|planned|scheduled"
    r"|approved|deferred|skipped|not (done|started|required)|(waiting|awaiting)( .*)?"
    # SAP's codes for created, for deletion and for not carried out, in its other languages.
    r"|(erof|cree|abie|aber|aper)( .*)?|(.* )?(ptbo|neje|mrel|nexe|tsup|fcan)( .*)?"
)
_OPEN = (
    r"open|new|pending|released|on hold|in progress|inprg|offen|in arbeit|en cours"
    r"|(rel|frei|lanc|lib|libe|ril)( (?!.*\b(cnf|ruck|conf|noti|notp)\b).*)?"
)


def is_not_done(cell: Cell) -> bool:
    return bool(re.fullmatch(_NOT_DONE, word_of(cell)))


def is_open(cell: Cell) -> bool:
    return bool(re.fullmatch(_OPEN, word_of(cell)))
