import shutil
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import birat
from birat.catalogue import migrate
from birat.catalogue.database import Catalogue
from birat.catalogue.models import Base
from support import dump, sql

REBUILD = """
import sqlalchemy as sa
from alembic import op
from birat_migrations.rebuild import rebuilt_table

revision, down_revision = "next", {head!r}

def upgrade():
    for name in ("maps", "records"):
        with rebuilt_table(name) as table:
            table.add_column(sa.Column("extra", sa.Text))
    {finally_}
"""
OBJECTS = "SELECT name, sql FROM sqlite_master WHERE type <> 'table' ORDER BY name"


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(finally_="pass"):
        scripts = shutil.copytree(migrate.script_directory(), tmp_path / "scripts")
        (scripts / "versions" / "next.py").write_text(
            REBUILD.format(head=migrate.SCHEMA_REVISION, finally_=finally_)
        )
        monkeypatch.setattr(migrate, "script_directory", lambda: scripts)
        monkeypatch.setattr(migrate, "SCHEMA_REVISION", "next")

    return install


def test_the_models_and_the_migrations_agree():
    assert ScriptDirectory.from_config(migrate.alembic_config()).get_heads() == [
        migrate.SCHEMA_REVISION
    ]
    with Catalogue("new.db", "create") as catalogue, catalogue.reading() as session:
        context = MigrationContext.configure(session.connection(), opts={"compare_type": True})
        assert compare_metadata(context, Base.metadata) == []


def test_a_rebuild_keeps_rows_triggers_and_views_after_a_backup(stocked, next_release):
    before, objects, records, checks = (
        dump(),
        sql(OBJECTS),
        birat.list_records(),
        sql("SELECT * FROM conjecture_checks"),
    )
    next_release()
    assert birat.list_records() == records
    assert sql("SELECT count(extra), count(*) FROM maps") == [(0, len(records))]
    assert (sql(OBJECTS), sql("SELECT * FROM conjecture_checks")) == (objects, checks)
    (backup,) = Path().glob("catalogue.db.*.bak")
    assert sorted(dump(backup)) == sorted(before)
    assert birat.verify().problems == ()


@pytest.mark.parametrize(
    "fault",
    [
        "raise RuntimeError('midway')",
        "op.execute('DROP TRIGGER maps_no_delete'); op.execute('DELETE FROM maps')",
    ],
)
def test_a_migration_that_fails_leaves_the_file_as_it_was(cli, stocked, next_release, fault):
    before = Path(stocked).read_bytes()
    next_release(fault)
    outcome = cli("list")
    assert outcome.code == 1
    assert "unchanged" in outcome.err
    assert Path(stocked).read_bytes() == before


@pytest.mark.parametrize("command", [["list"], ["compute", "G", 11]])
def test_a_newer_catalogue_is_refused_untouched(cli, stocked, command):
    sql("UPDATE alembic_version SET version_num = '9999'")
    before = Path(stocked).read_bytes()
    assert "newer" in cli.refusal(*command)
    assert Path(stocked).read_bytes() == before
    assert [path.name for path in Path().iterdir()] == ["catalogue.db"]


def test_importing_an_older_catalogue_leaves_it_alone(stocked, next_release):
    before = Path(stocked).read_bytes()
    next_release()
    assert birat.import_file(stocked, db="mine.db").runs == 38
    assert Path(stocked).read_bytes() == before
