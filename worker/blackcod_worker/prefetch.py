"""Keeps a worker consuming after Redis was away at the end of a block."""

from kombu.transport import redis, virtual


class ReleasingQoS(redis.QoS):  # type: ignore[misc]
    """Kombu frees a message's place in the prefetch only once Redis has confirmed the acknowledgement.

    With one place for each process, a failure there would leave the worker alive and deaf for ever.
    """

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        finally:
            virtual.QoS.ack(self, delivery_tag)
