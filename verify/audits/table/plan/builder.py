"""From the keys of a ``[[table]]`` and one sheet to a plan."""

import re
from dataclasses import replace

from ....errors import hint, number_of, quoted
from ....files import Sheet
from ....files.columns import file_mark
from ....files.grid import WORKBOOKS
from ....files.layout.headers import carries_on
from ....files.sheet import MissingColumn, same_name, some
from ....formula import Formula, tree
from ....notation import Notation
from ....notation.blocks import Head, abbreviates, find_heads
from ....notation.precision import float_figures
from ....notation.recognise import readings
from ...description import Entry
from .constants import given_constants
from .joins import Join, column_groups, said_join, spanned_join
from .model import BY_DIFFERENCES, Check, Plan
from .sources import parted_at_point, source, with_heads_carried
from .two_way import Headed, header_values, left_out


def checks_and_joins(entry: Entry) -> tuple[dict[str, Formula], dict[str, list[str]]]:
    entry.allow(
        *("file", "sheet", "table", "columns", "panels", "encoding"),
        *("check", "join", "notation", "across", "labels", "let", "fit", "tolerance"),
        *("rounded", "exact"),
    )
    checks, joins = entry.table("check"), entry.table("join")
    formulas = {name: checks.formula(name) for name in checks.keys}
    return formulas, {name: joins.texts(name) for name in joins.keys}


def build(entry: Entry, sheet: Sheet) -> "Builder":
    (formulas, joins), labels = checks_and_joins(entry), entry.table("labels")
    given = given_constants(entry, formulas.values())
    corner = re.split(r"\s*\\", sheet.headers[0])[0] or sheet.headers[0]  # x\y heads x
    sheet = replace(sheet, headers=[corner, *sheet.headers[1:]])
    plan = Plan(sheet, {n: labels.formula(n) for n in labels.keys}, given, "table" in entry.keys)
    builder = Builder(plan, entry, joins)
    for name, formula in formulas.items():
        builder.add_check(name, given.put_into(formula))
    if not formulas:
        builder.add_every_column()
    return builder


class Builder:
    def __init__(self, plan: Plan, entry: Entry, joins: dict[str, list[str]]) -> None:
        self.plan, self.entry, self.sheet = plan, entry, plan.sheet
        self.mark = file_mark(self.sheet)
        self.heads: dict[str, dict[int, Head]] = {}
        self.families = plan.families
        self.two_way: set[str] = set()  # the names of the families
        self.notes: list[str] = []
        notations = entry.table("notation")
        self.notations = {name: notations.notation(name) for name in notations.keys}
        self.joins: dict[str, Join] = {}
        for name, columns in joins.items():
            if len(columns) < 2:
                entry.fail(f"the join {quoted(name)} needs two columns or more")
            self.joins[name] = said_join(self.sheet, name, columns)

    def known(self, name: str) -> bool:
        return self._join(name) is not None or bool(self.sheet.under(name))

    def _join(self, name: str) -> str | None:
        return (
            name
            if name in self.joins
            else next((j for j in self.joins if same_name(j, name)), None)
        )

    def canonical(self, name: str) -> str:
        """The name that a source has in reports. A header that spans becomes a join."""
        if joined := self._join(name):
            return joined
        groups = self.sheet.under(name)
        if len(groups) == 1 and len(groups[0]) > 1:
            return self._spanned(self.sheet.spelling(name), groups[0])
        header = self.sheet.headers[self.sheet.index(name)]
        return header if same_name(header, name) or name == header else self._part(name, groups)

    def _part(self, name: str, groups: list[tuple[int, ...]]) -> str:
        """A column that is named by one line of its header is called so."""
        called = next((n for n, join in self.joins.items() if join.columns == groups[0]), None)
        called = called or self.sheet.spelling(name)
        self.joins[called] = Join(groups[0])
        return called

    def _spanned(self, name: str, columns: tuple[int, ...]) -> str:
        return self._joined(name, spanned_join(self.sheet, name, columns))

    def _joined(self, name: str, join: Join) -> str:
        self.joins[name] = join
        if len(join.columns) > 1:
            radices = " and ".join(map(str, dict.fromkeys(join.radices or [60])))
            how = f"by {radices} to the unit"
            if join.higher:
                how = f"as signs of {60 if join.higher == ',' else 30}°, degrees and sixtieths"
            elif parted_at_point([self.sheet.columns[n] for n in join.columns]):
                how = "at the decimal mark"
            self.notes.append(f"The columns of one value are joined, {how}.")
        return name

    def use(self, name: str) -> str:
        """Make the source that a name stands for, and give the name it has in reports."""
        name = self.canonical(name)
        if name not in self.plan.sources:
            notation = self.notations.get("*", Notation())
            for said, its in self.notations.items():
                if said == self.families.get(name) or (
                    said not in self.two_way
                    and self.known(said)
                    and len(self.sheet.under(said)) < 2
                    and self.canonical(said) == name
                ):
                    notation = its.over(notation)
            join = self.joins.get(name) or Join((self.sheet.index(name),))
            self.plan.notations[name] = notation = replace(notation, radices=join.radices)
            self.plan.sources[name] = source(self.sheet, name, join.columns, notation, join.higher)
        return name

    def add_check(self, name: str, formula: Formula) -> None:
        across, headed = self._across(name, formula)
        # A column named like a constant hides it, but only under exactly that name.
        used = [n for n in formula.all_names if n in formula.names or n in self.sheet.headers]
        for constant in filter(self.plan.constants.__contains__, used):
            if constant in self.sheet.headers or constant in self.joins:
                self.entry.fail(f"{quoted(constant)} is a column of {self.sheet.path}, no constant")
        called = {n: self.use(n) for n in used if n != across and n not in self.plan.constants}
        formula = formula.substitute({n: Formula(n, tree.Name((), c)) for n, c in called.items()})
        if across is None:
            targets = [Check(self.use(name), formula)]
        else:
            taken = {n for each in called.values() for n in self.plan.sources[each].columns}
            values = {
                self._member(each): each.value for each in headed if not taken & {*each.columns}
            }
            self.families |= dict.fromkeys(values, name)
            self.two_way.add(name)
            targets = [Check(self.use(h), formula, {across: value}) for h, value in values.items()]
            self._share_heads([target.name for target in targets])
        checked = {check.name for check in self.plan.checks}
        for target in targets:
            if target.name in formula.all_names:
                self.entry.fail(f"the column {quoted(target.name)} is checked against itself")
            if target.name in checked:
                self.entry.fail(f"the column {quoted(target.name)} is checked twice")
            self.plan.checks.append(target)

    def add_every_column(self) -> None:
        """Without formulas: the first column is the argument, and each other one is checked."""
        said = {column: name for name, join in self.joins.items() for column in join.columns}
        names = []
        for name, join in column_groups(self.sheet, said):
            if name not in said.values():
                self._joined(name, join)
            names.append(self.use(name))
        if len(names) < 2:
            raise MissingColumn(
                f"{self.sheet.path}: a check by differences needs an argument and a column of "
                f"numbers beside it; {self.sheet.shown_by}"
            )
        self.plan = replace(self.plan, argument=names[0])
        self.plan.checks.extend(Check(name, BY_DIFFERENCES) for name in names[1:])

    def _member(self, headed: Headed) -> str:
        """The name of the columns under one value of a two-way table."""
        first = headed.columns[0]
        header = self.sheet.headers[first]
        name = headed.text if headed.columns[1:] or self.sheet.headers.count(header) > 1 else header
        if self.joins.get(name, Join(headed.columns)).columns[0] not in headed.columns:
            self.sheet.index(name)  # refuses the header that is there twice
        if headed.columns[1:]:
            return self._spanned(name, headed.columns)
        self.joins[name] = Join(headed.columns)
        return name

    def _across(self, name: str, formula: Formula) -> tuple[str | None, list[Headed]]:
        """The argument that runs across the header and its values, if the table is two-way."""
        if self._join(name) or (len(self.sheet.under(name)) == 1 and not self._over_values(name)):
            return None, []
        variables = [other for other in formula.names if other not in self.plan.constants]
        unknown = [other for other in variables if not self.known(other)]
        said = self.entry.get("across", str, "")
        if said and said not in formula.all_names:
            self.entry.fail(
                f"{quoted(said)} runs across the header, but is not in {quoted(formula.text)}"
            )
        headed = header_values(self.sheet, name, self.mark)
        if said and not headed:
            raise MissingColumn(f"{self.sheet.path}: no header is a value of {quoted(said)}")
        two_way = len(unknown) == 1 < len(variables) and len(headed) > 1
        return said or (unknown[0] if two_way else None), headed

    def _over_values(self, name: str) -> bool:
        """Whether a header spans columns that each have a number for a header of their own."""
        [columns] = self.sheet.under(name)
        return len(header_values(self.sheet, name, self.mark)) == len(columns) > 1

    def _share_heads(self, names: list[str]) -> None:
        """Where the first row is already abbreviated, the blocks run along the rows."""
        columns = [[t.removesuffix("?") for t in self.plan.sources[name].texts] for name in names]
        short = sum(abbreviates(texts[0], columns[0][0], False) for texts in columns[1:])
        if short < min(2, len(columns) - 1) or not short:  # one alone may have lost a figure
            return
        along = [text for row in zip(*columns, strict=True) for text in row]
        self.heads |= {name: {} for name in names}
        for at, head in find_heads(along, False).items():
            row, column = divmod(at, len(names))
            self.heads[names[column]][row] = head._replace(row=head.row // len(names))

    def _unchecked(self) -> list[str]:
        """Notes on the figures beside and under the checked ones that no check reaches."""
        sheet, sources = self.sheet, self.plan.sources
        used = {n for each in sources.values() for n in each.columns}
        firsts = ((n, texts[0]) for n, texts in enumerate(sheet.columns) if n and n not in used)
        if onward := [
            n + 1 for n, text in firsts if len(sheet) > 2 and carries_on(sheet.columns[0], text)
        ]:
            return [
                f"Not checked: column {onward[0]} seems to go on with the first. If it begins "
                "another panel, give --panels and --columns."
            ]
        if self.families:
            others = left_out(sheet, used)
            return [f"Not checked: the columns headed {some(others)}."] * bool(others)
        rows = max(sheet.origin.absent.get(sources[w.name].columns[0], 0) for w in self.plan.checks)
        return [f"Not checked: {number_of(rows, 'row')} under other headers."] * bool(rows)

    def finished(self) -> Plan:
        plan = self.plan
        for said in self.notations:
            if said != "*" and said not in self.two_way:
                self.canonical(said)
        checked, workbook = (
            {each.name for each in plan.checks},
            self.sheet.origin.format in WORKBOOKS,
        )
        plan.sources.update(with_heads_carried(plan.sources, checked))
        for name, found in plan.sources.items():
            each = readings(
                name, found.texts, plan.notations[name], self.mark, self.heads.get(name)
            )
            guessed = (
                name in checked and each[0].notation.figures is each[0].notation.floats is None
            )
            floats = float_figures(each[0], workbook) if guessed else None
            plan.readings[name] = [c.read_as(floats=floats) for c in each] if floats else each
        notes = (*self.sheet.notes, *dict.fromkeys(self.notes), *self._unchecked())
        rounded, exact = map(self._inputs_named, ("rounded", "exact"))
        if both := rounded & exact:
            self.entry.fail(f"{quoted(min(both))} has both --rounded and --exact")
        return replace(plan, sheet=replace(self.sheet, notes=notes), rounded=rounded, exact=exact)

    def _inputs_named(self, key: str) -> frozenset[str]:
        read = {
            n for check in self.plan.checks for n in check.formula.all_names
        } & self.plan.sources.keys()
        names = {
            said: self.canonical(said) if self.known(said) else "" for said in self.entry.texts(key)
        }
        for said in (said for said, name in names.items() if name not in read):
            self.entry.fail(
                f"--{key} {quoted(said)}: no formula reads such a column{hint(said, sorted(read))}"
            )
        return frozenset(names.values())
