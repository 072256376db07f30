import ast
import subprocess
import sys

from tests.support import CHECKOUT


def modules():
    found = {}
    for root, package in ((CHECKOUT, "hudex_desktop"), (CHECKOUT / "engine", "hudex_engine")):
        for path in (root / package).rglob("*.py"):
            name = ".".join(path.relative_to(root).with_suffix("").parts)
            found[name.replace(".__init__", "")] = path
    return found


def imported(path, known):
    """Also inside functions and for type checking alone."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for each in node.names:
                whole = f"{node.module}.{each.name}"
                yield whole if whole in known else node.module
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def in_circles(graph):
    """What is left when those that import nothing are taken away, again and again."""
    while leaves := {name for name, needs in graph.items() if not needs & set(graph)}:
        graph = {name: needs for name, needs in graph.items() if name not in leaves}
    return sorted(graph)


def test_no_module_is_in_an_import_circle():
    known = modules()
    assert in_circles({"a": {"b"}, "b": {"a"}, "c": set()}) == ["a", "b"]
    assert in_circles({name: set(imported(path, known)) for name, path in known.items()}) == []


def test_a_program_with_its_own_engine_module_can_use_the_client(tmp_path):
    (tmp_path / "engine.py").write_text("OURS = 7\n")
    program = "import engine; from hudex_desktop import client; print(engine.OURS, client.Side)"
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert said.startswith("7 ")
