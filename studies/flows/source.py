"""A flow record as a study names it. Imports stay light, since study schemas use this module."""

from typing import TYPE_CHECKING, Self

from pydantic import Field

from studies.studyfile.schema import TableSource

if TYPE_CHECKING:
    from studies.context import Context
    from studies.flows.reader import FlowFile


class FlowSource(TableSource):
    """Where a flow record is and how to read it. A file name alone will do."""

    unit: str | None = Field(
        None, description="The unit of flow, such as m3/s, cfs or l/s, if the file does not give it."
    )
    column: str | None = Field(None, description="The column of flows, if the file has several.")
    synthetic: bool = Field(
        False,
        description="Label results as resting on a synthetic record. A file that says so above its header "
        "is labelled anyway.",
    )

    def overridden(self, context: "Context") -> Self:
        """This source, or the file of --flow, to which nothing that the study says of its own applies."""
        if context.flow is None:
            return self
        kept = {key: getattr(self, key) for key in self.model_fields_set - set(FlowSource.model_fields)}
        return type(self)(file=context.flow.absolute().as_posix(), **kept)


def read_source(source: FlowSource, context: "Context") -> "FlowFile":
    """The record with all that was learnt of it. Warnings go to the context."""
    from studies.flows.reader import read_flow

    return read_flow(
        context.table(source), unit=source.unit, column=source.column, synthetic=source.synthetic
    )
