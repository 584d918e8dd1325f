"""Rewrites a function so that its `if`, `and`, `min` and the like can act on symbols.

The rewritten code calls `__remod__`, a `branching.Brancher`. It keeps its file name and line
numbers, so tracebacks point at the author's lines.
"""

import ast
import linecache
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CodeType
from typing import Any

RUNTIME = "__remod__"
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_JUMPS = (ast.Return, ast.Break, ast.Continue, ast.Raise, ast.Yield, ast.YieldFrom, ast.Delete)
_ORDERINGS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}


def rewritten(code: CodeType) -> CodeType | None:
    """The rewritten twin of a function's code, or None where its source is not at hand."""
    linecache.checkcache(code.co_filename)
    source = "".join(linecache.getlines(code.co_filename))
    return _twins(source, code.co_filename).get(code)


@lru_cache(maxsize=64)
def _twins(source: str, filename: str) -> dict[CodeType, CodeType]:
    try:
        plain = compile(source, filename, "exec", dont_inherit=True)
        tree = ast.fix_missing_locations(_Rewriter().visit(ast.parse(source)))
        changed = compile(tree, filename, "exec", dont_inherit=True)
    except SyntaxError:
        return {}
    twins: dict[tuple[str, int], list[CodeType]] = {}
    for code in nested_code(changed):
        twins.setdefault((code.co_qualname, code.co_firstlineno), []).append(code)
    # Keyed by the compiled source, so a function whose file has since been edited finds no twin.
    return {
        code: found[0]
        for code in nested_code(plain)
        if len(found := twins.get((code.co_qualname, code.co_firstlineno), [])) == 1
        and found[0].co_freevars == code.co_freevars
    }


def nested_code(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from nested_code(constant)


def _in_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    for node in nodes:
        yield node
        if not isinstance(node, _SCOPES + _COMPREHENSIONS):
            yield from _in_scope(ast.iter_child_nodes(node))


def _runtime(method: str, *args: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(ast.Name(RUNTIME, ast.Load()), method, ast.Load()), [*args], [])


def _deferred(expression: ast.expr) -> ast.Lambda:
    return ast.Lambda(ast.arguments([], [], None, [], [], None, []), expression)


def _binds(node: ast.AST) -> bool:
    """Whether moving the expression into a lambda would change what it means."""
    return any(isinstance(n, ast.NamedExpr | ast.Yield | ast.Await) for n in ast.walk(node))


def _without_continue(body: list[ast.stmt]) -> list[ast.stmt]:
    """`if c: continue` followed by the rest becomes `if c: pass` with the rest as its `else`."""
    for position, statement in enumerate(body):
        if isinstance(statement, ast.If) and isinstance(statement.body[-1], ast.Continue):
            statement.body[-1] = ast.copy_location(ast.Pass(), statement.body[-1])
            statement.orelse = _without_continue(statement.orelse + body[position + 1 :])
            return body[: position + 1]
    return body


class _Rewriter(ast.NodeTransformer):
    def __init__(self) -> None:
        self._nonlocal: set[str] = set()

    def visit_Nonlocal(self, node: ast.Nonlocal) -> ast.AST:
        self._nonlocal.update(node.names)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        node.func = ast.copy_location(_runtime("callee", node.func), node.func)
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        parts = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        is_fixed = all(isinstance(part, ast.Constant) for part in parts)
        has_slice = any(isinstance(part, ast.Slice) for part in parts)
        if is_fixed or has_slice or not isinstance(node.ctx, ast.Load):
            return node
        return ast.copy_location(_runtime("item", node.value, node.slice), node)

    def visit_For(self, node: ast.For) -> ast.AST:
        node.body = _without_continue(node.body)
        return self.generic_visit(node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Not | ast.Invert):
            return node
        method = "negate" if isinstance(node.op, ast.Not) else "invert"
        return ast.copy_location(_runtime(method, node.operand), node)

    def visit_Global(self, node: ast.Global) -> list[ast.stmt]:
        return [node, ast.copy_location(ast.Expr(_runtime("set_global")), node)]

    def visit_Try(self, node: ast.Try) -> ast.AST:
        kinds = [h.type or ast.Name("BaseException", ast.Load()) for h in node.handlers]
        guard = ast.withitem(_runtime("catching", ast.Tuple(kinds, ast.Load())))
        self.generic_visit(node)
        node.body = [ast.copy_location(ast.With([guard], node.body), node)]
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        # The third operand on is evaluated only if the comparisons before it hold.
        may_act = any(
            isinstance(n, ast.Call | ast.Subscript | ast.BinOp | ast.NamedExpr)
            for operand in node.comparators[1:]
            for n in ast.walk(operand)
        )
        self.generic_visit(node)
        match node.ops, node.comparators:
            case [ast.Is() | ast.IsNot() as op], [ast.Constant(True | False) as truth]:
                test = _runtime("identical", node.left, truth)
                test = test if isinstance(op, ast.Is) else _runtime("negate", test)
                return ast.copy_location(test, node)
        if len(node.ops) == 1 or may_act or any(type(op) not in _ORDERINGS for op in node.ops):
            return node
        names = ast.Constant(" ".join(_ORDERINGS[type(op)] for op in node.ops))
        return ast.copy_location(_runtime("chain", names, node.left, *node.comparators), node)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        self.generic_visit(node)
        if _binds(node):
            return node
        method = "both" if isinstance(node.op, ast.And) else "either"
        result = node.values[-1]
        for value in reversed(node.values[:-1]):
            result = ast.copy_location(_runtime(method, value, _deferred(result)), node)
        return result

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        if _binds(node):
            return node
        call = _runtime("choose", node.test, _deferred(node.body), _deferred(node.orelse))
        return ast.copy_location(call, node)

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        inside = list(_in_scope(node.body + node.orelse))
        names = sorted(
            {n.id for n in inside if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        )
        self.generic_visit(node)
        if any(isinstance(n, _JUMPS) for n in inside) or self._nonlocal.intersection(names):
            return node
        fork = f"_fork_{node.lineno}_{node.col_offset}"
        targets = f"[{', '.join(names)}]"
        # A variable that one branch leaves without a value has none afterwards.
        unbind = "".join(f"    if {name} is {RUNTIME}.unset: del {name}\n" for name in names)
        statements: list[Any] = ast.parse(
            f"{fork} = {RUNTIME}.fork(None, {names})\n"
            f"if {fork}.first: pass\n"
            f"if {fork}.both:\n    {targets} = {fork}.switch()\n{unbind}"
            f"if {fork}.second: pass\n"
            f"if {fork}.both:\n    {targets} = {fork}.join()\n{unbind}"
        ).body
        for part in (n for statement in statements for n in ast.walk(statement)):
            ast.copy_location(part, node.test)
        start, first, _, second, _ = statements
        start.value.args[0] = node.test
        first.body, second.body = node.body, node.orelse or second.body
        return statements
