"""Fitting a frame to a terminal. Rows and columns are left out to make room, and digits never are."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from rich.cells import cell_len
from rich.text import Text

from backstop.failures import printable
from backstop_views.sheet import Sheet, cell_text, is_number
from backstop_views.watching.frame import Frame

_GAP, _GUTTER, _LONGEST_TEXT = 2, 4, 44
_LEAST_NEEDED = ("Name", "Details", "Purchase Price", "Differential", "Status", "Security", "Members", "Period")

Block = list[Text]


def draw(frame: Frame, width: int, height: int) -> Text:
    head = [Text.assemble((printable(frame.title), "bold"), ("   Ctrl-C stops", "dim")), Text(frame.summary)]
    if frame.trouble:
        head.append(Text(frame.trouble, "bold red"))
    elif frame.positions:
        head += _health(frame.positions["services"], frame.positions["dead_letters"])
    waterfall = _block(_latest_first(frame.waterfall), len(frame.waterfall.rows), width)
    for most_rows, spaced in [*((rows, True) for rows in range(height, 2, -1)), (2, False), (1, False)]:
        blocks = [waterfall, *(_block(sheet, most_rows, width) for sheet in frame.lists)]
        lines = head + _shelved([block for block in blocks if block], width, spaced)
        if len(lines) <= height:
            break
    else:
        lines[height - 1 :] = [Text("There is more: enlarge the window, or use --once.", "dim")]
    return Text("\n", no_wrap=True, overflow="ellipsis").join(lines)


def _health(services: dict[str, dict[str, object]], dead_letters: int) -> Block:
    """Services in the same condition share a line."""
    conditions: dict[tuple[str, str], list[str]] = {}
    for name, service in services.items():
        condition = f"{service['state']}" + (f", {service['lag']:,} behind" if service["lag"] else "")
        style = "bold red" if not service["healthy"] else "yellow" if service["lag"] else "green"
        conditions.setdefault((condition, style), []).append(name)
    lines = [
        Text(f"{'All services' if len(conditions) == 1 else ', '.join(names)}: {printable(condition)}", style)
        for (condition, style), names in conditions.items()
    ]
    return lines + ([Text(f"Dead letters: {dead_letters:,}", "yellow")] if dead_letters else [])


def _latest_first(waterfall: Sheet) -> Sheet:
    """A narrow window loses the columns on the right, which should be the oldest periods."""
    [columns, *rows] = ([row[0], *row[:0:-1]] for row in (waterfall.columns, *waterfall.rows))
    return replace(waterfall, columns=list(map(str, columns)), rows=rows)


def _block(sheet: Sheet, most_rows: int, width: int) -> Block:
    rows = sheet.rows[:most_rows]
    if not rows:
        return []
    columns = {name: _column(name, [row[place] for row in rows]) for place, name in enumerate(sheet.columns)}
    for name in (*_LEAST_NEEDED, *reversed(sheet.columns[1:])):
        if sum(cell_len(cells[0]) + _GAP for cells in columns.values()) - _GAP > width:
            columns.pop(name, None)
    title = Text(printable(sheet.title), "bold cyan")
    if len(rows) < len(sheet.rows):
        title.append(f"  {len(rows):,} of {len(sheet.rows):,}", "not bold dim")
    if len(columns) < len(sheet.columns):
        title.append("  widen for more", "not bold dim")
    late = [dict(zip(sheet.columns, row, strict=True)).get("Overdue") is True for row in rows]
    styles = ["dim", *("red" if overdue else "" for overdue in late)]
    lines = zip(zip(*columns.values(), strict=True), styles, strict=True)
    return [title, *(Text((" " * _GAP).join(cells), style) for cells, style in lines)]


def _column(heading: str, cells: Sequence[object]) -> list[str]:
    numeric = any(map(is_number, cells))
    texts = [printable(heading), *map(cell_text, cells)]
    texts = [text if numeric or len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3] + "..." for text in texts]
    widest = max(map(cell_len, texts))
    return [pad + text if numeric else text + pad for text in texts for pad in [" " * (widest - cell_len(text))]]


def _shelved(blocks: list[Block], width: int, spaced: bool) -> Block:
    """Blocks stand side by side, as far as the width allows."""
    shelves: list[Block] = []
    for block in blocks:
        if shelves and (indent := _width(shelves[-1]) + _GUTTER) + _width(block) <= width:
            pairs = zip_longest(shelves[-1], block, fillvalue=Text())
            shelves[-1] = [Text.assemble(left, " " * (indent - left.cell_len), right) for left, right in pairs]
        else:
            shelves.append(block)
    return [line for shelf in shelves for line in [Text()] * spaced + shelf]


def _width(block: Block) -> int:
    return max(line.cell_len for line in block)
