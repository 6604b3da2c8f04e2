"""The one door to every format, and Parquet files and DataFrames as tables."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from splitorder._support import InputError

from .column import TEXT, Column
from .encoding import check_name
from .nested import frame_of
from .sheets import sheets_of
from .sources import Source, check_size, guarded, input_files, plain_files
from .table import TOP_ROWS, Score, Table, cell_text
from .text import TextTable


def tables_of(source: Source, score: Score, encoding: str | None) -> Iterator[list[Table]]:
    """Yield each file's tables: one, or a workbook's sheets. Read them before taking the next."""
    if encoding is not None:
        check_name(encoding)
    if isinstance(source, pd.DataFrame):
        yield [_frame_table(source, score)]
        return
    for file in input_files(source):
        for path, name, kind in plain_files(file, file.name):
            with guarded(name), tempfile.TemporaryDirectory(prefix="splitorder-") as folder:
                if kind == "workbook":
                    yield sheets_of(path, name, score)
                elif kind == "json":
                    yield [_frame_table(frame_of(path, name), score, name)]
                elif kind == "parquet":
                    yield [_parquet_table(path, name, score)]
                else:
                    yield [TextTable(path, name, score, encoding, Path(folder, "utf-8"))]


class FrameTable(Table):
    """Typed columns under known names."""

    def __init__(
        self, name: str, header: list[str], fetch: Callable[[int], pd.Series], score: Score
    ) -> None:
        super().__init__(name, [header], score)
        self.fetch = fetch

    def sample(self, position: int) -> list[str]:
        cells = self.fetch(position).iloc[:TOP_ROWS].astype(object)
        return [cell_text(cell) for cell in cells.where(cells.notna(), None)]

    def drop_header(self) -> None:
        """A frame's names are never its data."""

    def _read(self, positions: list[int]) -> list[Column]:
        return [self._column(position) for position in positions]

    def _column(self, position: int) -> Column:
        try:
            codes, distinct = pd.factorize(self.fetch(position))
        except (TypeError, NotImplementedError):
            raise InputError(
                f"The column {self.header[position]!r} of {self.name} holds lists. Give each item "
                "its own row, as DataFrame.explode does."
            ) from None
        if distinct.dtype.kind in "iuMU" or isinstance(distinct.dtype, pd.StringDtype):
            values = pa.chunked_array(pa.array(distinct)).cast(TEXT).chunks
        else:
            values = [pa.array([cell_text(value) for value in distinct], TEXT)]
        # A missing cell has the code -1, which picks the last value.
        return Column.of(pa.chunked_array([*values, pa.array([""], TEXT)]))[codes]


def _frame_table(frame: pd.DataFrame, score: Score, name: str = "the DataFrame") -> Table:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(column) for column in frame.columns]
    return FrameTable(name, header, lambda position: frame.iloc[:, position], score)


def _parquet_table(path: Path, name: str, score: Score) -> Table:
    from pyarrow import parquet

    about = parquet.read_metadata(path)
    unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    check_size(name, max(unpacked, 8 * about.num_rows), path.stat().st_size)
    schema = about.schema.to_arrow_schema()
    header = schema.names

    def fetch(position: int) -> pd.Series:
        wanted, nested = [header[position]], pa.types.is_nested(schema.types[position])
        # As a dictionary, a long value that stands in many rows is held once.
        with parquet.ParquetFile(path, read_dictionary=None if nested else wanted) as file:
            cells = file.read(wanted).column(header[:position].count(header[position]))
        if pa.types.is_dictionary(cells.type):
            return cells.to_pandas()
        return cells.to_pandas(types_mapper=pd.ArrowDtype)

    return FrameTable(name, header, fetch, score)
