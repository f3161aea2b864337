"""A study's saved views."""

from fastapi import APIRouter
from pydantic import Field

from blackcod.api.addresses import WantedView, checked_address
from blackcod.api.dependencies import TheService, TheStudy
from blackcod.api.paging import Limit, Offset
from blackcod.store import views
from blackcod.store.views import SavedView
from blackcod.study.fields import Document, Label, Whole

router = APIRouter(prefix="/views")


class NewSavedView(Document):
    title: Label = Field(examples=["Catch in the worst case"])
    view: WantedView


class ViewRenaming(Document):
    title: Label
    revision: Whole = Field(description="The revision that you last read.")


class ViewMove(Document):
    position: Whole = Field(description="Its new place in the list, counted from 1.")


@router.get("")
def list_views(current: TheStudy, service: TheService, limit: Limit = 100, offset: Offset = 0) -> list[SavedView]:
    """In the order of the presentation."""
    return views.views_of(service.database, current.name, limit, offset)


@router.post("", status_code=201)
def save_view(current: TheStudy, wanted: NewSavedView, service: TheService) -> SavedView:
    """Add a view to the end of the presentation."""
    address = checked_address(service, current.name, wanted.view)
    return views.add_view(service.database, current.name, wanted.title, address)


@router.get("/{view_id}")
def get_view(current: TheStudy, view_id: str, service: TheService) -> SavedView:
    return views.find_view(service.database, current.name, view_id)


@router.patch("/{view_id}")
def rename_view(current: TheStudy, view_id: str, wanted: ViewRenaming, service: TheService) -> SavedView:
    """409 if someone else has renamed it since `revision`."""
    return views.change_title(service.database, current.name, view_id, wanted.title, wanted.revision)


@router.post("/{view_id}/move")
def move_view(current: TheStudy, view_id: str, wanted: ViewMove, service: TheService) -> SavedView:
    """The other views keep their order."""
    return views.change_position(service.database, current.name, view_id, wanted.position)


@router.delete("/{view_id}", status_code=204)
def delete_view(current: TheStudy, view_id: str, service: TheService) -> None:
    """Comments on what it showed are kept."""
    views.remove_view(service.database, current.name, view_id)
