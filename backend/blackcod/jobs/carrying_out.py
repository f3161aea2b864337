"""Computing and storing one block, the same on a thread of the server and on a worker."""

import logging

from sqlalchemy.exc import DBAPIError

from blackcod.errors import NotFoundError
from blackcod.jobs.blocks import Task, fail_block, fail_run, save_block
from blackcod.jobs.cells import CellSpec, compute
from blackcod.jobs.runs import Runs
from blackcod.store.database import Database, cause_of, is_away
from blackcod.study.kinds import simulated

_log = logging.getLogger(__name__)


def carry_out(database: Database, runs: Runs, task: Task) -> None:
    """If computing fails, only the block fails. A database that is away leaves it pending."""
    name = (
        f"Run {task.run_id}, cell {task.procedure!r} in {task.scenario}, "
        f"replicates {task.replicates.start + 1} to {task.replicates.stop}"
    )
    try:
        _log.info("%s: computing", name)
        study = simulated(runs.inputs(task.run_id))
        scenario, procedure = study.scenario(task.scenario), study.procedure(task.procedure)
        baseline, series = compute(
            study, CellSpec(scenario, procedure, task.scenario_key, task.cell_key), task.replicates
        )
        with database.writing(alone=False) as session:
            save_block(session, task, baseline, series)
    except NotFoundError:
        _log.info("%s: the run was deleted", name)
    except Exception as error:
        if isinstance(error, DBAPIError) and is_away(error):
            raise
        _log.exception("%s: failed", name)
        with database.writing(alone=False) as session:
            fail_block(session, task, f"{type(error).__name__}: {cause_of(error)}"[:500])
            if isinstance(error, DBAPIError):
                # The other blocks would fare no better, and might use up the room to say so.
                fail_run(session, task.run_id, "The results could not be stored. Those stored before are kept.")
