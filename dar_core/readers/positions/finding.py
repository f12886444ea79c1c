"""Find the table of holdings among a file's titles, sections, footnotes and other tables."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed
from ..cells.numbers import is_gap, is_number
from ..cells.vocabulary import plain, says
from ..grid.grid import Grid, spread
from .arithmetic import products
from .headers import IDENTITIES, SIZES, read_header
from .identity import has_tickers, name_column
from .kinds import names_a_section
from .table import Column, Row, Table, is_blank

_WIDEST = 200
_TRADES = """transaction transactions settlement trade_date proceeds commission commissions comm order
    date_time activity realized"""
_CODE = re.compile(r"[A-Z0-9^][-A-Z0-9.=/&]{0,11}( [A-Z]{1,2})?|[a-z]{1,5}")


@dataclass
class Block:
    """A row of headers, with the rows down to the next."""

    line: int
    headers: list[str]
    title: str = ""
    rows: list[Row] = field(default_factory=list)
    numeric: set[int] = field(default_factory=set)

    @cached_property
    def sample(self) -> Table:
        return Table(self.headers, spread(self.rows, 60))

    @cached_property
    def merit(self) -> tuple[int, ...]:
        """How much it is like a table of holdings. Empty if it is none."""
        if not self.numeric or (name := name_column(table := self.sample)) is None:
            return ()
        roles = {c.role for c in table.columns if c.numeric and c is not name}
        sized, named = bool(roles & set(SIZES)), name.role in (*IDENTITIES, "size", "fund")
        if not roles or not (sized or named or products(table)):
            return ()
        words = " ".join(column.words for column in table.columns)
        return (
            says("open_positions", words),
            sized or bool(products(table)),
            not says(_TRADES, words),
            named,
            name.role == "ticker" or bool(table.having("id", "code")),
            min(len(roles & {"amount", "weight", "quantity", "price"}), 2),
            len(self.rows),
        )


def best_block(blocks: list[Block]) -> Block | None:
    return max((block for block in blocks if block.merit), key=lambda block: block.merit, default=None)


def split_blocks(grid: Grid) -> list[Block]:
    rows = [Row(line, cells[:_WIDEST]) for line, cells in zip(grid.lines, grid.rows, strict=True)]
    if rows and all(len(row.cells) == 2 and is_number(row.cells[1]) for row in rows):
        return [Block(0, ["Ticker", ""], "", rows, {1})]
    blocks: list[Block] = []
    title = ""
    for i, row in enumerate(rows):
        block = blocks[-1] if blocks else None
        filled = [place for place, cell in enumerate(row.cells) if not is_blank(cell)]
        numbers = {place for place in filled if is_number(row.cells[place])}
        apart = i > 0 and row.line > rows[i - 1].line + 1
        # A frame's index has no header.
        is_indexed = block is None and filled == [1] and bool(set(_roles(row.cells)) & set(SIZES))
        if (len(filled) > 1 or is_indexed) and (not numbers or row.cells[1] == "Header"):
            below = rows[i + 1].cells if i + 1 < len(rows) else []
            if block and not block.rows and not apart and _continues(block.headers, row.cells, below):
                block.headers = _stacked(block.headers, row.cells)
                continue
            if block is None or _is_header(row.cells, filled, block, apart):
                if block and not block.rows and len(list(filter(None, block.headers))) == 2:
                    title = title or next(filter(None, block.headers))
                if block and title and block.rows and not _has_number(block.rows[-1].cells):
                    block.rows.pop()
                blocks.append(Block(row.line, row.cells, title))
                title = ""
                continue
        title = row.cells[filled[0]] if 0 < len(filled) <= 2 and not numbers else ""
        if block:
            block.rows.append(row)
            block.numeric |= numbers
    if rows and not best_block(blocks) and _has_number(rows[0].cells):
        return [Block(0, _supplied_headers(rows), "", rows, {1})]
    return blocks


def _supplied_headers(rows: list[Row]) -> list[str]:
    """Tickers beside a single column of numbers need no headers."""
    table = Table([""] * len(rows[0].cells), rows)
    tickers = [column for column in table.text("") if has_tickers(column)]
    name = name_column(table)
    if name in tickers and len(table.numeric("")) == 1:
        return ["Ticker" if column is name else "" for column in table.columns]
    return [f"Column {i + 1}" for i in range(len(table.columns))]


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _roles(cells: list[str]) -> list[str]:
    return [role for cell in cells if len(cell) < 60 and (role := read_header(cell).role)]


def _is_header(cells: list[str], filled: list[int], block: Block, apart: bool) -> bool:
    """Whether a row with no number begins a new table, rather than being a holding with no size."""
    if cells[1] == "Header" or cells == block.headers or len(filled) > len(block.headers):
        return True
    roles = _roles(cells)
    if not block.numeric:
        return len(roles) >= len(_roles(block.headers)) or (len(roles) > 1 and apart)
    over_numbers = sum(place in block.numeric and not is_gap(cells[place]) for place in filled)
    if set(roles) & set(IDENTITIES) and set(roles) & set(SIZES) and (over_numbers or apart):
        return True
    return bool(over_numbers) and (apart or (len(roles) > 1 and 2 * len(roles) > len(filled)))


def _continues(upper: list[str], lower: list[str], below: list[str]) -> bool:
    """Whether headers take two rows, as "Weight" does above "Portfolio" and "Benchmark"."""
    above, own = set(_roles(upper)), set(_roles(lower))
    if not above & set(SIZES) or (own & set(SIZES) and own & set(IDENTITIES)) or lower[1] == "Header":
        return False
    heads = (is_number(cell) and not is_gap(text) for text, cell in zip(lower, below, strict=False))
    return len(upper) > 2 and any(heads)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    headers, span = [], ""
    for i in range(max(len(upper), len(lower))):
        top, bottom = (row[i] if i < len(row) else "" for row in (upper, lower))
        span = top or (span if bottom else "")
        headers.append(f"{span} {bottom}".strip())
    return headers


def joined_table(
    grid: Grid, blocks: list[Block], best: Block, decimal: str | None, notes: list[Note]
) -> tuple[Table, dict[int, str]]:
    """The best table with the sections that continue it, and the title of each part."""
    headers = _distinct(best.headers)
    rows: list[Row] = []
    titles, others = {}, []
    parts = [block for block in blocks if block is best or _is_section(block, best)]
    for part, block in enumerate(parts):
        own = _distinct(block.headers)
        headers += [header for header in own if header not in headers]
        titles[part] = block.title
        for row in _holding_rows(block, grid, block.title if len(parts) > 1 else ""):
            cells = row.cells
            if own != headers[: len(own)]:
                by_header = dict(zip(own, cells, strict=False))
                cells = [by_header.get(header, "") for header in headers]
            rows.append(Row(row.line, cells, row.section, part))
    if best.headers[1] != "Header":
        used = set(map(id, parts))
        values = {column.header for column in best.sample.numeric("amount")}
        others = [b for b in blocks if id(b) not in used and b.merit and all(b.merit[1:3])]
        others = [b for b in others if b.merit[3] or values & set(b.headers)]
    if others:
        lines = listed([f"{block.line:,}" for block in others])
        text = f"Another table was left out, at line {lines}. Check that it has no further positions."
        notes.append(Note("other-table", text, DOUBT))
    shown = [header.partition("\0")[0] for header in headers]
    return Table(shown, rows, decimal, grid.usual_mark), titles


def _distinct(headers: list[str]) -> list[str]:
    return [f"{header}\0{headers[:i].count(header)}" for i, header in enumerate(headers)]


def _is_section(block: Block, best: Block) -> bool:
    """Whether a table goes on with the best one's holdings: it has the same names and sizes."""
    if block.headers == best.headers:
        return True
    if not block.merit or block.merit[:3] != best.merit[:3]:
        return False
    names, sizes = best.sample.having(*IDENTITIES), best.sample.numeric(*SIZES)
    return (
        bool(sizes)
        and sizes[0].header in block.headers
        and any(c.header in block.headers for c in names)
    )


def _holding_rows(block: Block, grid: Grid, section: str) -> list[Row]:
    """The rows under their headings, without footnotes and without lots that repeat a summary."""
    rows: list[Row] = []
    width, heeded, last = len(block.headers), False, block.line
    name = name_column(block.sample)
    place = block.sample.columns.index(name) if name else -1
    lots = [
        i
        for i, column in enumerate(block.sample.columns)
        if {cell.casefold() for cell in column.counts} == {"summary", "lot"}
    ]
    for row in block.rows:
        cells, follows, last = row.cells, row.line == last + 1, row.line
        if block.headers[1] == "Header" and cells[1:2] != ["Data"]:
            continue
        if any(i < len(cells) and cells[i].casefold() == "lot" for i in lots):
            continue
        filled = [i for i, cell in enumerate(cells) if not is_blank(cell)]
        if len(filled) == 1 and not is_number(text := cells[filled[0]]):
            is_name = _CODE.fullmatch(text) or (width == 2 == len(cells) and follows and len(text) < 40)
            if names_a_section(text) or filled[0] != place or not is_name:
                # A lone "Cash" among holdings is a row with no size, and heads nothing.
                heeded = (
                    heeded or not rows or not follows or says("total", plain(" ".join(rows[-1].cells)))
                )
                section = text if heeded or says("short", plain(text)) else section
                continue
        if block.line and not grid.ragged and _has_number(cells[width:]):
            raise DataError(
                f"Line {row.line:,} of the positions has more cells than there are headers. Write its "
                "numbers without separators, or put them in quotes."
            )
        if filled:
            rows.append(row._replace(section=section))
    return rows


def looked_up(blocks: list[Block], best: Block, table: Table, name: Column) -> list[Column]:
    """Each holding's exchange, where a statement lists that in a table of its instruments."""
    if best.headers[1] != "Header" or table.having("exchange"):
        return []
    places: dict[str, str] = {}
    for block in blocks:
        if name.header in block.headers and not block.sample.numeric(*SIZES):
            other = Table(block.headers, block.rows)
            codes = other.columns[block.headers.index(name.header)].texts
            for column in other.text("exchange")[:1]:
                places.update(zip(codes, column.texts, strict=True))
    return [Column("Exchange", [places.get(code, "") for code in name.texts], ".")] if places else []
