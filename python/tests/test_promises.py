"""The package keeps the public names of every release. Its source is parsed, and never imported.

A list has a line for each subject, and below it an indented line for each fact about that subject.
"""

import ast
from collections.abc import Iterator
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LISTS = ROOT / "src/test/resources/io/solenoid"
# Its one parameter has a private type, so only `load` can call it.
UNPROMISED = {"solenoid.Step.__init__"}


def is_public(name: str) -> bool:
    return not name.startswith("_") or name.endswith("__")


def parse(package: Path, module: str) -> list[ast.stmt]:
    file = package / f"{module.partition('.')[2] or '__init__'}.py"
    return ast.parse(file.read_text(encoding="utf-8")).body


def defined(body: list[ast.stmt]) -> dict[str, ast.stmt]:
    found: dict[str, ast.stmt] = {}
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found.setdefault(node.name, node)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            found |= {each.id: node for each in targets if isinstance(each, ast.Name)}
    return found


def definition(package: Path, module: str, name: str) -> ast.stmt:
    """Follows the imports within the package."""
    body = parse(package, module)
    for node in body:
        if isinstance(node, ast.ImportFrom) and node.module:
            for alias in node.names:
                if name == (alias.asname or alias.name):
                    return definition(package, node.module, alias.name)
    return defined(body)[name]


def parameters(arguments: ast.arguments) -> Iterator[str]:
    """A new parameter keeps these facts only if it is optional, and moves no other."""
    ordered = arguments.posonlyargs + arguments.args
    defaults = [None] * (len(ordered) - len(arguments.defaults)) + arguments.defaults
    pairs = list(zip(ordered + arguments.kwonlyargs, defaults + arguments.kw_defaults, strict=True))
    yield f"requires [{', '.join(each.arg for each, default in pairs if default is None)}]"
    yield from (f"{each.arg} is at position {i}" for i, each in enumerate(ordered))
    yield from (f"{each.arg} is a keyword" for each in arguments.args + arguments.kwonlyargs)
    yield from (f"{each.arg} defaults to {ast.unparse(value)}" for each, value in pairs if value)
    if arguments.vararg:
        yield "takes any further positions"
    if arguments.kwarg:
        yield "takes any further keywords"


def describe(subject: str, node: ast.stmt) -> Iterator[str]:
    yield subject
    if isinstance(node, ast.ClassDef):
        yield "  kind class"
        yield from (f"  base {ast.unparse(base)}" for base in node.bases)
        for name, member in sorted(defined(node.body).items()):
            if is_public(name) and f"{subject}.{name}" not in UNPROMISED:
                yield from describe(f"{subject}.{name}", member)
    elif isinstance(node, ast.FunctionDef):
        kinds = {"property", "staticmethod", "classmethod"}
        kinds &= set(map(ast.unparse, node.decorator_list))
        yield f"  kind {min(kinds, default='function')}"
        yield from (f"  {fact}" for fact in parameters(node.args))
    else:
        yield "  kind value"


def listed(package: Path) -> list[str]:
    lines = []
    for file in sorted(package.glob("*.py")):
        if is_public(file.stem):
            module = f"{package.name}.{file.stem}".removesuffix(".__init__")
            own = defined(parse(package, module))
            names = {name for name in own if not name.startswith("_")}
            if isinstance(exported := own.get("__all__"), ast.Assign):
                names |= set(ast.literal_eval(exported.value))
            lines += [module, "  kind module"]
            for name in sorted(names):
                lines += describe(f"{module}.{name}", definition(package, module, name))
    return lines


def facts(lines: list[str]) -> set[tuple[str, str]]:
    found, subject = set(), ""
    for line in lines:
        subject = subject if line.startswith(" ") else line
        found.add((subject, line))
    return found


def test_the_package_keeps_every_release_and_is_what_the_list_promises() -> None:
    found = listed(ROOT / "python/solenoid")
    now, current = ROOT / "target/python.txt", LISTS / "python.txt"
    now.parent.mkdir(exist_ok=True)
    now.write_text("\n".join([*found, ""]))
    released = sorted(LISTS.glob("released/*/python.txt"))
    assert released
    for file in released:
        gone = facts(file.read_text().splitlines()) - facts(found)
        assert not gone, f"These were released in {file}, so they must stay."
    assert found == current.read_text().splitlines(), f"To promise more, copy {now} over {current}."


@pytest.mark.parametrize(
    ("later", "kept"),
    [
        ("def run(self, state, batch=1, more=None): ...", True),
        ("def walk(self, state, batch=1): ...", False),
        ("def run(self, fields, batch=1): ...", False),
        ("def run(self, state, batch=2): ...", False),
        ("def run(self, state, more=None, batch=1): ...", False),
        ("def run(self, state, batch=1, *, more): ...", False),
        ("def run(self, state, /, batch=1): ...", False),
    ],
)
def test_a_change_that_breaks_a_caller_loses_a_fact(tmp_path: Path, later: str, kept: bool) -> None:
    def facts_with(method: str) -> set[tuple[str, str]]:
        (tmp_path / "__init__.py").write_text("from solenoid._a import Step\n__all__ = ['Step']")
        (tmp_path / "_a.py").write_text(f"class Step:\n    {method}")
        return facts(listed(tmp_path))

    assert (facts_with("def run(self, state, batch=1): ...") <= facts_with(later)) == kept
