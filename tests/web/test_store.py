"""The database, and the studies in it."""

import importlib
import pkgutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from blackcod import store
from blackcod.errors import ConflictError, InputError
from blackcod.store.database import DATABASE_FILE, Database
from blackcod.store.studies import Studies
from blackcod.store.tables import Base, StudyRow
from blackcod.study.procedure import Procedure
from tests.studies import small_document, small_study
from tests.study.documents import REMOVED, edited
from tests.study.mistakes import PROCEDURE


@pytest.fixture
def database(tmp_path, either_database):
    with closing(Database(tmp_path, either_database)) as database:
        yield database


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_migrations_make_the_tables_that_the_code_declares(database):
    for module in pkgutil.iter_modules(store.__path__, "blackcod.store."):
        importlib.import_module(module.name)
    with database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_a_newer_database_is_refused_untouched(tmp_path):
    Database(tmp_path).close()
    with closing(sqlite3.connect(tmp_path / DATABASE_FILE)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"newer release.*upgrade blackcod"):
        Database(tmp_path)
    assert contents(tmp_path) == before


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    (tmp_path / DATABASE_FILE).write_text("year,catch\n" * 100)
    before = contents(tmp_path)
    for home in (tmp_path, tmp_path / DATABASE_FILE):
        with pytest.raises(InputError, match="check BLACKCOD_HOME"):
            Database(home)
    assert contents(tmp_path) == before


def test_a_write_that_fails_leaves_nothing(database):
    def write_and_fail():
        with database.writing() as session:
            session.add(StudyRow(name="half", document={}))
            session.flush()
            raise KeyError

    with pytest.raises(KeyError):
        write_and_fail()
    assert Studies(database).names() == []


def test_an_added_procedure_outlasts_edits_to_the_studys_files(database):
    studies = Studies(database)

    def labels_after_loading(changes):
        studies.load(small_study(**edited(small_document(), changes)))
        return [procedure.label for procedure in studies.get("small").procedures]

    studies.load(small_study())
    studies.add_procedure("small", Procedure.model_validate(PROCEDURE | {"size_limit": 30}))
    assert labels_after_loading({"procedures.1": REMOVED}) == ["cautious", "No fishing", "modest"]
    # Without the spread of lengths its size limit has no meaning, so it is set aside until that returns.
    assert "modest" not in labels_after_loading({"stock.length_cv": REMOVED, "stock.size_limit": 0})
    assert "modest" in labels_after_loading({})


def test_a_later_change_in_the_files_outranks_a_stored_one(database):
    studies, first = Studies(database), small_study()
    studies.load(first)
    studies.add_procedure("small", Procedure.model_validate(PROCEDURE))
    for objective in first.objectives[:2]:
        studies.change("small", "objectives", objective.id, objective.model_copy(update={"name": "Reworded"}), 0)
    changes = {"objectives.0.required": 0.99, "objectives.2.name": "Yield", "procedures.1.label": PROCEDURE["label"]}
    studies.load(later := small_study(**edited(small_document(), changes)))
    study = studies.get("small")
    assert [each.name for each in study.objectives] == [first.objectives[0].name, "Reworded", "Yield"]
    assert (study.objectives[0].required, study.procedures) == (0.99, later.procedures)
    with pytest.raises(ConflictError, match="someone else changed"):
        studies.change("small", "objectives", "avg_catch", first.objectives[2], 0)


def test_an_uploaded_study_is_kept_when_files_take_its_name(database):
    Studies(database).save(small_study(title="Uploaded"))
    for title in ("From files", "From edited files"):
        studies = Studies(database)
        studies.load(small_study(title=title))
    titles = {name: studies.get(name).title for name in studies.names()}
    assert titles == {"small": "From edited files", "small-uploaded-1": "Uploaded"}
