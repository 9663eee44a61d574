"""The connectives of modal logic, written as anonymous shapes in Turtle."""

PREFIXES = "@prefix sh: <http://www.w3.org/ns/shacl#> .\n@prefix ex: <http://example.org/> .\n\n"


def has_class(name: str) -> str:
    return f"[ sh:class ex:{name} ]"


def negation(shape: str) -> str:
    return f"[ sh:not {shape} ]"


def all_of(*shapes: str) -> str:
    return f"[ sh:and ( {' '.join(shapes)} ) ]"


def any_of(*shapes: str) -> str:
    return f"[ sh:or ( {' '.join(shapes)} ) ]"


def some(path: str, shape: str) -> str:
    count = "sh:qualifiedMinCount 1"
    return f"[ sh:property [ sh:path {path} ; sh:qualifiedValueShape {shape} ; {count} ] ]"


def every(path: str, shape: str) -> str:
    return f"[ sh:property [ sh:path {path} ; sh:node {shape} ] ]"


def define(name: str, shape: str) -> str:
    return f"ex:{name} a sh:NodeShape ; sh:node {shape} .\n"
