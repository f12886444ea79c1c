"""A static scan for the codes that the source gives to notes, and for those that it looks for."""

import ast
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

MAKERS = {"Note", "Failure", "LeftOut", "Caveat"}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.GeneratorExp, ast.DictComp)


class Unclear(Exception):
    """The scan cannot tell which texts an expression may have."""


class Scan:
    """The codes in some modules, whose ``sources`` are given by their paths.

    ``made`` and ``sought`` give each code's places. A family such as f"asset-{code}" is "asset-*".
    ``unclear`` has the functions with a code that the scan cannot follow, as "path:function".
    """

    def __init__(self, sources: Mapping[str, str]) -> None:
        self.made, self.sought, self.unclear = defaultdict(list), defaultdict(list), set()
        self._trees = {path: ast.parse(source) for path, source in sources.items()}
        self._parents, self._paths, self._calls = {}, {}, defaultdict(list)
        for path, tree in self._trees.items():
            for node in ast.walk(tree):
                self._paths[node] = path
                self._parents.update(dict.fromkeys(ast.iter_child_nodes(node), node))
                if isinstance(node, ast.Call):
                    self._calls[_last_name(node.func)].append(node)
        given = [_argument(call, 0, "code") for maker in MAKERS for call in self._calls[maker]]
        self._variables = {(self._scope(own), own.id) for own in given if isinstance(own, ast.Name)}
        for code in given:
            self._note(self.made, code)
        for call in self._calls["_replace"]:
            for code in (own.value for own in call.keywords if own.arg == "code"):
                self._note(self.made, code)
        for node in self._paths:
            for one, other in _compared(node):
                if self._is_code(one):
                    self._note(self.sought, other)

    def _note(self, codes, node):
        path = self._paths[node]
        try:
            for code in list(self._texts(node)):
                codes[code].append(f"{path}:{node.lineno}")
        except Unclear:
            self.unclear.add(f"{path}:{getattr(self._scope(node), 'name', '')}")

    def _ancestors(self, node):
        while node := self._parents.get(node):
            yield node

    def _scope(self, node):
        return next(own for own in self._ancestors(node) if isinstance(own, (*FUNCTIONS, ast.Module)))

    def _is_code(self, node) -> bool:
        """Whether this is a note's code or a set of them. A sheet's row has a ticker as its code."""
        if isinstance(node, ast.Attribute):
            return node.attr in ("code", "codes") and _last_name(node.value) != "row"
        if isinstance(node, ast.ListComp | ast.SetComp | ast.GeneratorExp):
            return self._is_code(node.elt)
        if not isinstance(node, ast.Name):
            return False
        scope = self._scope(node)
        values = (value for target, value in _assignments(scope) if _last_name(target) == node.id)
        return (scope, node.id) in self._variables or any(
            not isinstance(value, ast.Name) and self._is_code(value) for value in values
        )

    def _texts(self, node) -> Iterator[str]:
        """The codes that an expression may be or hold. A copy of another note's code adds none."""
        for value in self._values(node):
            match value:
                case ast.Constant(str(text)):
                    yield text
                case ast.JoinedStr([ast.Constant(prefix), ast.FormattedValue()]):
                    yield f"{prefix}*"
                case _ if self._is_code(value):
                    pass
                case _:
                    for item in self._items(value):
                        yield from self._texts(item)

    def _values(self, node) -> list[ast.AST]:
        """The expressions that a name or a conditional expression may stand for."""
        if isinstance(node, ast.IfExp):
            return self._values(node.body) + self._values(node.orelse)
        if isinstance(node, ast.Name):
            return [value for bound in self._bound(node) for value in self._values(bound)]
        if isinstance(node, ast.Attribute) and node.attr.isupper():
            return self._imported(ast.unparse(node.value), node.attr)
        return [node]

    def _items(self, node) -> list[ast.AST]:
        """The expressions that a loop over this one gives."""
        items = []
        for value in self._values(node):
            match value:
                case ast.Tuple(own) | ast.List(own) | ast.Set(own):
                    for item in own:
                        items += self._items(item.value) if isinstance(item, ast.Starred) else [item]
                case ast.Dict(keys):
                    items += keys
                case ast.Call(ast.Attribute(owner, "items")):
                    for table in self._values(owner):
                        if not isinstance(table, ast.Dict) or not table.keys:
                            raise Unclear
                        items += [
                            ast.Tuple([*pair]) for pair in zip(table.keys, table.values, strict=True)
                        ]
                case _:
                    raise Unclear
        return items

    def _bound(self, name: ast.Name) -> list[ast.AST]:
        """What the nearest loop, assignment, parameter or import gives to this name."""
        for outer in self._ancestors(name):
            loops = outer.generators if isinstance(outer, COMPREHENSIONS) else [outer]
            for loop in loops:
                if isinstance(loop, ast.For | ast.comprehension) and _binds(loop.target, name.id):
                    items = self._items(loop.iter)
                    return [own for item in items for own in self._part(loop.target, item, name.id)]
            is_scope = isinstance(outer, (*FUNCTIONS, ast.Module))
            if is_scope and (bound := self._assigned(outer, name.id) + self._passed(outer, name.id)):
                return bound
        for node in self._trees[self._paths[name]].body:
            if isinstance(node, ast.ImportFrom) and name.id in [alias.name for alias in node.names]:
                return self._imported(node.module or "", name.id)
        raise Unclear

    def _assigned(self, scope, name):
        pairs = [pair for pair in _assignments(scope) if _binds(pair[0], name)]
        return [own for target, value in pairs for own in self._part(target, value, name)]

    def _passed(self, scope, name):
        """The arguments that a function's callers give for this parameter."""
        if isinstance(scope, ast.Module):
            return []
        parameters = [own.arg for own in scope.args.args if own.arg not in ("self", "cls")]
        if name not in parameters:
            return []
        calls = self._calls[scope.name]
        if scope.name.startswith("_"):
            calls = [call for call in calls if self._paths[call] == self._paths[scope]]
        if not calls:
            raise Unclear
        return [_argument(call, parameters.index(name), name) for call in calls]

    def _imported(self, module, name):
        stem = module.rpartition(".")[2]
        trees = [tree for path, tree in self._trees.items() if PurePosixPath(path).stem == stem]
        if not (bound := [own for tree in trees for own in self._assigned(tree, name)]):
            raise Unclear
        return [value for own in bound for value in self._values(own)]

    def _part(self, target, value, name):
        """The part of the value that unpacking gives to this name."""
        if isinstance(target, ast.Name):
            return [value]
        place = next(i for i, own in enumerate(target.elts) if _binds(own, name))
        parts = []
        for whole in self._values(value):
            if not isinstance(whole, ast.Tuple) or len(whole.elts) != len(target.elts):
                raise Unclear
            parts += self._part(target.elts[place], whole.elts[place], name)
        return parts


def _last_name(node) -> str:
    return getattr(node, "id", None) or getattr(node, "attr", "")


def _argument(call: ast.Call, place: int, name: str) -> ast.AST:
    """The call itself stands for an argument that cannot be found, and is then reported as unclear."""
    if place < len(call.args):
        return call.args[place]
    return next((own.value for own in call.keywords if own.arg == name), call)


def _binds(target, name: str) -> bool:
    if isinstance(target, ast.Tuple):
        return any(_binds(own, name) for own in target.elts)
    return isinstance(target, ast.Name) and target.id == name


def _assignments(scope):
    """Each target with its value, in a function or at the top of a module."""
    for node in scope.body if isinstance(scope, ast.Module) else ast.walk(scope):
        if isinstance(node, ast.Assign):
            yield from ((target, node.value) for target in node.targets)
        elif isinstance(node, ast.AnnAssign | ast.NamedExpr) and node.value:
            yield node.target, node.value


def _compared(node):
    """The pairs of expressions that this node compares, each both ways round."""
    match node:
        case ast.Compare(ast.Tuple(left), _, [ast.Tuple(right)]) if len(left) == len(right):
            pairs = list(zip(left, right, strict=True))
        case ast.Compare(left, _, [right]) | ast.BinOp(left, ast.BitAnd(), right):
            pairs = [(left, right)]
        case ast.Call(ast.Attribute(left, "isdisjoint" | "intersection" | "issuperset"), [right]):
            pairs = [(left, right)]
        case _:
            pairs = []
    return pairs + [(other, one) for one, other in pairs]
