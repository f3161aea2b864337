"""The worker's Celery application and its one task."""

import logging
import os
from typing import Any

from celery import signals
from kombu.transport.redis import Channel

from blackcod.jobs.broker import TASK_NAME, Broker
from blackcod.jobs.worker import Worker
from blackcod.settings import Settings
from blackcod.store.database import Database
from blackcod_worker.prefetch import ReleasingQoS

_workers: list[Worker] = []  # in each forked process, its own


def work(settings: Settings, broker_url: str, processes: int) -> None:
    """Compute blocks until told to stop.

    The kernels use none of Numba's threading layers, which are not safe to fork, and the parent runs no
    kernel: each child is one thread on one core.
    """
    broker = Broker(broker_url)
    broker.check()
    Database(settings.home, settings.database_url).close()

    def begin(**unused: Any) -> None:
        os.nice(10)  # on the server's own machine, pages go first
        _workers.append(Worker(Database(settings.home, settings.database_url, migrating=False), Broker(broker_url)))
        _workers[0].start()

    def end(**unused: Any) -> None:
        for each in _workers:
            each.stop()

    def compute_block(run_id: str, position: int, first: int) -> None:
        _workers[0].compute(run_id, position, first)

    Channel.QoS = ReleasingQoS
    broker.app.task(name=TASK_NAME)(compute_block)
    signals.worker_process_init.connect(begin, weak=False)
    signals.worker_process_shutdown.connect(end, weak=False)
    # With a listener here, Celery leaves the logging as it is.
    signals.setup_logging.connect(lambda **unused: logging.getLogger("celery").setLevel("WARNING"), weak=False)
    # Workers need no word of each other, and that chatter has left them deaf after a restart of Redis.
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    broker.app.worker_main(["--quiet", "worker", "--pool=prefork", f"--concurrency={processes}", *alone])
