import operator
import os
import pickle
import time
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest
from helpers import CONFIGS
from hypothesis import given
from hypothesis import strategies as st

from hxopt.search import workers
from hxopt.search.sweep import _Chunk


def test_a_slow_reader_holds_the_workers_back_and_misses_nothing():
    count, drawn, lead = 4 * workers._AHEAD + 3, [], []

    def tasks():
        for number in range(count):
            drawn.append(number)
            yield partial(operator.neg, number)

    with workers.workers(2, None, count, 0) as run:
        for place, result in enumerate(run(tasks())):
            assert result == -place
            time.sleep(0.003)
            lead.append(len(drawn) - place)
    assert len(lead) == count
    assert max(lead) <= workers._AHEAD + 2 * workers._BUNDLE


@pytest.mark.filterwarnings("ignore:.*tasks:UserWarning")  # joblib counts the cancelled ones
def test_a_failed_reader_stops_the_workers():
    tasks = [os.getpid, *[partial(time.sleep, 600)] * 3]
    with pytest.raises(OSError, match="disk full"), workers.workers(2, None, 4, 0) as run, closing(run(tasks)) as found:
        worker = psutil.Process(next(found))
        raise OSError("disk full")
    assert psutil.wait_procs([worker], timeout=60)[1] == []


@given(count=st.integers(1, 600), jobs=st.integers(2, 300))
def test_bundles_keep_the_order_and_leave_work_for_every_worker(count, jobs):
    bundles = list(workers._bundles(iter(range(count)), count, jobs))
    assert [task for bundle in bundles for task in bundle] == list(range(count))
    assert [len(bundle) for bundle in bundles[-jobs:]] == [1] * min(jobs, count)


@given(st.lists(st.tuples(st.floats() | st.sampled_from([0.0, -0.0, np.nan]), st.integers(1, 9)), min_size=1))
def test_a_chunk_travels_bit_for_bit(runs):
    numbers = np.repeat(*zip(*runs, strict=True))
    chunk = {"numbers": numbers, "flags": numbers > 0, "words": numbers.astype(str).astype(object)}
    back = pickle.loads(pickle.dumps(_Chunk(chunk)))
    assert back["numbers"].tobytes() == numbers.tobytes()
    assert all(back[name].tolist() == chunk[name].tolist() for name in ("flags", "words"))


def test_dask_knows_every_setting_that_the_manual_offers():
    pytest.importorskip("distributed")
    import dask

    def unknown(ours, theirs):
        for key, value in ours.items():
            if key not in theirs:
                yield key
            elif isinstance(value, dict):
                yield from unknown(value, theirs[key])

    (settings,) = dask.config.collect_yaml([str(CONFIGS / "dask.yaml")])
    assert list(unknown(settings, dask.config.merge(*dask.config.defaults))) == []
