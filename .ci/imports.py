"""Fails if source files import each other, directly or round a circle.

A name that a module re-exports counts as an import of the file that defines it. Tests are left out.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

SOURCE = Path(__file__).parent.parent / "src"
USE = re.compile(r"^\s*(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"(?<!\(in )\b(?:crate|super)(?:::\w+)+")


def module_of(file: Path) -> Module:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def code_of(file: Path) -> str:
    """Without comments, and without the tests at its end."""
    code = re.split(r"\n(?:pub )?mod \w+ \{", file.read_text(encoding="utf-8"))[0]
    return re.sub(r"//.*", "", code)


def paths_in(tree: str) -> Iterator[Module]:
    """Each path of a `use` tree such as `a::{b, c::{d, e}}`."""
    stems: list[Module] = [()]
    path: Module = ()
    for token in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree) + ","):
        if token == "{":
            stems.append(stems[-1] + path)
        elif token in ",}":
            if path:
                yield stems[-1] + path
            if token == "}":
                stems.pop()
        else:
            path += (token,)
            continue
        path = ()


class Crate:
    def __init__(self) -> None:
        files = [file for file in SOURCE.rglob("*.rs") if "tests" not in module_of(file)]
        self.code = {module_of(file): code_of(file) for file in files}
        self.reexports = {
            module + path[-1:]: self.absolute(module, path)
            for module, code in self.code.items()
            for is_public, tree in USE.findall(code)
            if is_public
            for path in paths_in(tree)
        }

    def absolute(self, module: Module, path: Module) -> Module | None:
        """None for a path into another crate."""
        if path[0] not in ("crate", "super", "self") and module + path[:1] not in self.code:
            return None
        for name in path:
            if name == "crate":
                module = ()
            elif name == "super":
                module = module[:-1]
            elif name != "self":
                module += (name,)
        return module

    def definer(self, path: Module) -> Module:
        """The module that defines what `path` names."""
        length = max(length for length in range(len(path) + 1) if path[:length] in self.code)
        origin = self.reexports.get(path[: length + 1])
        return self.definer(origin) if origin and length < len(path) else path[:length]

    def imports(self, module: Module) -> set[Module]:
        code = self.code[module]
        paths = [path for _, tree in USE.findall(code) for path in paths_in(tree)]
        paths += [tuple(path.split("::")) for path in INLINE_PATH.findall(USE.sub("", code))]
        absolutes = (self.absolute(module, path) for path in paths)
        return {self.definer(path) for path in absolutes if path is not None} - {module}


def main() -> None:
    crate = Crate()
    graph = {module: sorted(crate.imports(module)) for module in sorted(crate.code)}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = " -> ".join("::".join(module) for module in reversed(error.args[1]))
        sys.exit(f"imports run in a circle: {circle}")


if __name__ == "__main__":
    main()
