"""The task that a worker runs: one chunk, from its index to its results."""

import io
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tstubmodels.core.arrays import keep_freed_memory
from tstubmodels.core.declare.fields import Array, header, in_table_units
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.cases import evaluate_cases
from tstubmodels.sweep.execute.sampling import sample
from tstubmodels.sweep.results.block import Block
from tstubmodels.sweep.results.tally import Tally, add_block


class Chunk(NamedTuple):
    tally: Tally
    cases: bytes  # a Parquet file; empty without `keep_cases`


Store = Callable[[Chunk], None]


def _arrow_table(design: Design, block: Block) -> pa.Table:
    def array(values: Array, kind: str, labels: tuple[str, ...]) -> pa.Array:
        if labels:
            codes = values.astype(np.int8 if len(labels) < 128 else np.int16)
            return pa.DictionaryArray.from_arrays(codes, list(labels))
        return pa.array(in_table_units(np.ascontiguousarray(values), kind))

    columns = {}
    for axis in design.varying:
        values = block.keep(block.points[axis.name])
        columns[header(axis.name, axis.kind)] = array(values, axis.kind, tuple(axis.field.choices))
    columns |= {header(c.name, c.kind): array(block.column(c), c.kind, c.labels) for c in design.columns}
    return pa.table(columns)


def run_chunk(design: Design, index: int) -> Chunk:
    keep_freed_memory()
    total = Tally()
    cases = io.BytesIO()
    writer = None
    for size, points in sample(design, index):
        block = evaluate_cases(design, size, points)
        add_block(total, design, block)
        if design.settings.keep_cases:
            table = _arrow_table(design, block)
            writer = writer or pq.ParquetWriter(cases, table.schema)
            writer.write_table(table)
        del block, points  # the next block then takes their memory, which is still in the cache
    if writer:
        writer.close()
    return Chunk(total, cases.getvalue())
