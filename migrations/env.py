"""Alembic's entry point. birat passes in a connection that is already in a transaction."""

from alembic import context

from birat.catalogue.models import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    transactional_ddl=True,
)
context.run_migrations()
