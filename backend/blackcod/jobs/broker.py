"""The Celery application, as both the server and the workers set it up."""

from urllib.parse import urlsplit

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from blackcod.errors import UnavailableError, refuse

TASK_NAME = "blackcod.compute_block"
_TIMEOUTS = {"socket_connect_timeout": 3, "socket_timeout": 10}


class Broker:
    """Messages only say which block to compute. Losing one, or getting it twice, does no harm."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            usable = parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable or "@" in parts.path + parts.query + parts.fragment:
            raise refuse("is not a Redis address; write redis://:PASSWORD@HOST:PORT/0", "BLACKCOD_BROKER_URL")
        # For messages, so without the password.
        self.name = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
        self.app = Celery("blackcod", broker=url, set_as_current=False)
        self.app.conf.update(
            task_default_queue="blackcod",
            task_serializer="json",
            accept_content=["json"],
            task_ignore_result=True,
            # A message is acknowledged once its block is stored, and goes back at once if its process dies.
            task_acks_late=True,
            task_reject_on_worker_lost=True,
            # A process holds one message, so none waits behind a busy process while another is idle.
            worker_prefetch_multiplier=1,
            # Redis hands out an unacknowledged message again after this long. It is far above a block's time,
            # compiling included. Leases in the database notice a lost machine much sooner.
            broker_transport_options={"visibility_timeout": 600, **_TIMEOUTS},
            # A block goes to the database, so it is worth finishing when Redis goes away.
            worker_cancel_long_running_tasks_on_connection_loss=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            task_publish_retry=False,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
            worker_redirect_stdouts=False,
        )

    def check(self) -> None:
        try:
            with self.app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
        except (KombuError, RedisError, OSError) as error:
            raise self._unreachable(error) from None

    def send(self, run_id: str, position: int, first: int) -> None:
        try:
            with self.app.producer_or_acquire() as producer:
                # Left to itself, a first connection is retried for ever.
                producer.connection.ensure_connection(max_retries=0)
                self.app.send_task(TASK_NAME, (run_id, position, first), producer=producer, ignore_result=True)
        except (KombuError, RedisError, OSError) as error:
            raise self._unreachable(error) from None

    def _unreachable(self, error: Exception) -> UnavailableError:
        return UnavailableError(f"the broker {self.name} cannot be reached ({error}); check BLACKCOD_BROKER_URL")
