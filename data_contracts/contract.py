"""What a contract is, and how a table is held to it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

TEXT, FLAG, TIME = pa.string(), pa.bool_(), pa.timestamp("us", tz="UTC")
INTEGER, NUMBER, SINGLE = pa.int32(), pa.float64(), pa.float32()


class ContractError(Exception):
    """A table broke its contract, so it was not written."""


@dataclass(frozen=True)
class Column:
    """``since`` is the version of its dataset that added it. Rows from before then get ``earlier_value``."""

    name: str
    type: pa.DataType
    meaning: str
    low: float | None = None
    high: float | None = None
    values: tuple[Any, ...] = ()
    is_nullable: bool = False
    since: int = 1
    earlier_value: Any = None


@dataclass(frozen=True)
class Contract:
    """A dataset: ``partition`` is kept in the folder name, and ``key`` is unique within a partition."""

    name: str
    meaning: str
    partition: Column
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()

    @property
    def version(self) -> int:
        return max(column.since for column in self.columns)

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema(
            [pa.field(column.name, column.type) for column in self.columns],
            metadata={"esot.contract": self.name, "esot.contract_version": str(self.version)},
        )

    def to_table(self, frame: pd.DataFrame) -> pa.Table:
        """The contract's columns of a frame as an Arrow table, once it has passed every check."""
        import pandera.pandas as pandera

        if frame.empty:
            return self.schema.empty_table()
        rules = {column.name: _rule(column) for column in self.columns}
        try:
            pandera.DataFrameSchema(rules, unique=list(self.key) or None).validate(frame, inplace=True)
            arrays = [pa.array(frame[column.name], from_pandas=True).cast(column.type) for column in self.columns]
        except (pandera.errors.SchemaError, pandera.errors.SchemaErrors, pa.ArrowException) as error:
            raise ContractError(f"Dataset {self.name} broke its contract: {error}") from error
        return pa.Table.from_arrays(arrays, schema=self.schema)

    def upgraded(self, table: pa.Table, version: int) -> pa.Table:
        """A table of an earlier version, with the columns that have been added since."""
        arrays = []
        for column in self.columns:
            if column.since > version:
                arrays.append(pa.array([column.earlier_value] * len(table), column.type))
            else:
                arrays.append(table[column.name])
        return pa.Table.from_arrays(arrays, schema=self.schema)


def _rule(column: Column) -> Any:
    import pandera.pandas as pandera

    checks = []
    if column.values:
        checks.append(pandera.Check.isin(column.values))
    if column.low is not None:
        checks.append(pandera.Check.ge(column.low))
    if column.high is not None:
        checks.append(pandera.Check.le(column.high))
    if pa.types.is_floating(column.type):
        checks.append(pandera.Check(lambda cells: np.isfinite(cells.astype(float)), name="finite"))
    return pandera.Column(checks=checks, nullable=column.is_nullable)
