"""Deleting a run, and with it the blocks that no other run uses."""

from sqlalchemy import delete, exists, select

from blackcod.errors import ConflictError
from blackcod.store.database import Database
from blackcod.store.meeting_tables import DecisionRow
from blackcod.store.tables import BaselineRow, BlockRow, RunCellRow, RunRow, SeriesRow


def delete_run(database: Database, run_id: str) -> None:
    """Saved views and comments stay, and their links then say that the run is gone."""
    with database.writing() as session:
        if number := session.scalar(select(DecisionRow.number).filter_by(run_id=run_id).limit(1)):
            raise ConflictError(f"the decision record {number} rests on this run, so it cannot be deleted")
        session.execute(delete(RunRow).filter_by(id=run_id))
        # Blocks first: that waits for any worker which is storing one, so its series go too.
        for table in (BlockRow, SeriesRow):
            needed = (
                RunCellRow.cell_key == table.cell_key,
                RunRow.id == RunCellRow.run_id,
                table.first < RunRow.replicates,
            )
            session.execute(delete(table).where(~exists().where(*needed)))
        session.execute(delete(BaselineRow).where(~exists().where(RunCellRow.scenario_key == BaselineRow.scenario_key)))
    database.release_space()
