"""What a meeting keeps for a study: saved views, comments and decisions."""

from fastapi import APIRouter

from blackcod.api import comments, decisions, views

router = APIRouter(prefix="/studies/{study}", tags=["meeting"])
for resource in (views, comments, decisions):
    router.include_router(resource.router)
