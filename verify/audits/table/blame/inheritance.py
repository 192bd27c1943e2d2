"""Faults that one cell hands on to others: through a formula, a ditto mark, a sign or a head."""

from fractions import Fraction

from ...model import SOUND
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import judge_by
from ..law import Judgement
from ..plan import Plan
from ..plan.sources import Source

_ANNOUNCED = 3  # changes of leading figures for each silent one, where announcing is the rule


def trace(plan: Plan, table: list[JudgedColumn]) -> tuple[list[JudgedColumn], bool]:
    table = [_through_dittos(each, plan.sources[each.name]) for each in _through_formulas(table)]
    return _missing_heads(list(map(_through_signs, table)))


def _through_formulas(table: list[JudgedColumn]) -> list[JudgedColumn]:
    """A cell computed, correctly, from a wrong cell in its row is ``inherited``."""
    columns = {results.name: results for results in table}
    for results in table:
        law, revised = results.law, {}
        if law.alternative is None or results.misfit:
            continue
        for earlier in (each for each in columns.values() if each.name in law.reads):
            for row in earlier.rows("error", "inherited"):
                if (true := judge_by(law.alternative, row, True)) and true.verdict == "error":
                    if (printed := judge_by(law, row)) and printed.fits:
                        true = true.because(Why.FROM_COLUMN(earlier.name), verdict="inherited")
                    revised[row] = true
        columns[results.name] = results.revised(revised)
    return list(columns.values())


def _through_dittos(results: JudgedColumn, source: Source) -> JudgedColumn:
    """A cell that repeats wrong figures from above is wrong by as much, and ``inherited``."""
    revised: dict[int, Judgement] = {}
    for row, above in source.copies.items() if not results.misfit else ():
        if results.verdict(row) == results.verdict(above) == "error" and above not in revised:
            judged, first = results.judged[row], results.judged[above]
            alike = abs((judged.off or 0) - (first.off or 0)) <= 2 * results.law.options.tolerance
            if judged.right == first.right or (len(source.columns) > 1 and alike):
                revised[row] = judged.because(Why.FROM_DITTO(), verdict="inherited")
    return results.revised(revised)


def _through_signs(results: JudgedColumn) -> JudgedColumn:
    """Where a sign holds for the cells under it, a wrong or missing one is blamed once."""
    column, revised = results.law.column, {}
    blamed = set()  # the rows whose sign has been found wrong, there or further down
    for row in (
        results.rows("error") if column.notation.carried_signs and not results.misfit else ()
    ):
        judged, cell = results.judged[row], column.readable(row)
        if cell is None or judged.figures is None or cell.negative == (judged.figures < 0):
            continue
        head = column.sign_heads.get(row, row)
        slack = (results.law.options.tolerance + Fraction(1, 2)) * cell.unit
        if abs(cell.value + judged.figures) <= slack:
            heir = judged.because(Why.FROM_SIGN(), verdict="inherited", stays=True)
            revised[row] = heir if head in blamed else judged._replace(cause="sign")
        blamed.add(head)
    return results.revised(revised)


def _missing_heads(table: list[JudgedColumn]) -> tuple[list[JudgedColumn], bool]:
    """Blame the first cell after the leading figures change unannounced, if the table announces
    such changes as a rule. The flag says that it does not."""
    silent: dict[tuple[str, int], tuple[JudgedColumn, int]] = {}
    leads, fitting = set(), [results for results in table if not results.misfit]
    for results in fitting:
        column = results.law.column
        along_rows = column.given_heads is not None
        for row in results.rows(*SOUND) if column.notation.blocks else []:
            if not (short := column.abbreviation(row)) or column.possible_heads[row].interrupted:
                continue
            head = column.possible_heads[row].row
            key = ("" if along_rows else column.name, head)
            leads.add((key[0], short.lead))
            if results.judged[row].new_lead and (key not in silent or row < silent[key][1]):
                beside = fitting if along_rows else [results]
                if all(each.verdict(head) in (*SOUND, None) for each in beside):
                    silent[key] = results, row
    announced = len(leads) - len({name for name, _ in leads})
    if silent and all(name == "" for name, _ in silent):
        # The head of a row is printed in any case, so only marks within the rows show the habit.
        announced = sum(map(_marks, fitting[1:]))
    if _ANNOUNCED * len(silent) > announced:
        return table, True
    blamed: dict[JudgedColumn, dict[int, Judgement]] = {}
    for results, row in silent.values():
        blamed.setdefault(results, {})[row] = _without_its_head(results, row)
    return [results.revised(blamed.get(results, {})) for results in table], False


def _marks(results: JudgedColumn) -> int:
    """The sound cells that announce new leading figures, by printing them or by a mark."""
    shorts = map(results.law.column.abbreviation, results.rows(*SOUND))
    return sum(short is None or bool(short.changes) for short in shorts)


def _without_its_head(results: JudgedColumn, row: int) -> Judgement:
    judged, short = results.judged[row], results.law.column.abbreviation(row)
    assert short and judged.figures is not None
    literal = short.completed(short.lead)
    deviation = (literal.value - judged.figures) / literal.unit
    judged = judged.because(Why.MISSING_HEAD(), verdict="error", cause="dropped")
    right = literal.write(judged.figures or Fraction(0))
    return judged._replace(deviation=deviation, off=round(deviation), right=right)
