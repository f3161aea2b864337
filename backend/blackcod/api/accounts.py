"""What a server with accounts adds: sessions and tokens, people, and read-only links."""

from fastapi import APIRouter

from blackcod.api import links, people, sessions

router = APIRouter()
for resource in (sessions, people, links):
    router.include_router(resource.router)
