"""Each function answers as its command does."""

from __future__ import annotations

import html
import json
import pickle
import re
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any

import pytest

import shapeproof
from shapeproof import _flags
from shapeproof._record import Record
from support import EX, PREFIXES, command, file, graph, python

GRAPHS = ("counterexample", "example", "inferred", "model", "partial")
ODD = "ex:S sh:targetNode 1 ; sh:minLength 'x' ."
NOBODY = "ex:N sh:targetClass ex:C ; sh:minLength 3 ; sh:maxLength 2 ."
RULES = """ex:S sh:targetClass ex:Person ;
    sh:property [ sh:path ex:p ; sh:maxCount 1 ; sh:nodeKind sh:IRI ] ;
    sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:p ; sh:object ex:o ] ."""

# A command line, and the same as a call.
QUESTIONS = [
    ("diff v1.ttl v2.ttl --data data.ttl", ["v1.ttl", "v2.ttl"], {"data": "data.ttl"}),
    ("diff v2.ttl v1.ttl --fail-on relaxing", ["v2.ttl", "v1.ttl"], {"fail_on": ["relaxing"]}),
    ("diff v1.ttl moved.ttl", ["v1.ttl", "moved.ttl"], {"all_shapes": False}),
    (
        f"diff v1.ttl moved.ttl --rename {EX}=https://example.org/",
        ["v1.ttl", "moved.ttl"],
        {"rename": {EX: "https://example.org/"}},
    ),
    ("diff v1.ttl v2.ttl --timeout 0", ["v1.ttl", "v2.ttl"], {"timeout": 0}),
    ("diff v1.ttl v1.ttl --with-new odd.ttl", ["v1.ttl", "v1.ttl"], {"with_new": "odd.ttl"}),
    ("check nobody.ttl", ["nobody.ttl"], {"timeout": None}),
    ("check odd.ttl --rule ill-formed=off", ["odd.ttl"], {"rule": {"ill-formed": "off"}}),
    ("example v2.ttl", ["v2.ttl"], {}),
    ("example nobody.ttl", ["nobody.ttl"], {}),
    ("example v2.ttl --invalid", ["v2.ttl"], {"invalid": True}),
    ("implies v1.ttl v2.ttl --all", ["v1.ttl", "v2.ttl"], {"all": True}),
    ("implies v1.ttl odd.ttl", ["v1.ttl", "odd.ttl"], {}),
    ("implies v2.ttl v1.ttl --with odd.ttl", ["v2.ttl", "v1.ttl"], {"with_": ["odd.ttl"]}),
    ("implies v2.ttl v1.ttl --verbose", ["v2.ttl", "v1.ttl"], {"verbose": True}),
    ("equiv v1.ttl v2.ttl", ["v1.ttl", "v2.ttl"], {}),
    ("sat v2.ttl --shape ex:NameShape", ["v2.ttl"], {"shape": "ex:NameShape"}),
    (
        "validate data.ttl --shapes v2.ttl --assignment",
        ["data.ttl"],
        {"shapes": "v2.ttl", "assignment": True},
    ),
    ("validate data.ttl --shapes odd.ttl", ["data.ttl"], {"shapes": "odd.ttl"}),
    (
        "validate data.ttl -s rules.ttl --rules",
        ["data.ttl"],
        {"shapes": "rules.ttl", "rules": True},
    ),
    ("preserves rules.ttl --one-pass", ["rules.ttl"], {"one_pass": True}),
    ("translate v1.ttl v2.ttl --to equations", ["v1.ttl", "v2.ttl"], {"to": "equations"}),
]


def commands() -> list[str]:
    names = re.findall(r"(?m)^  ([a-z]+)  ", command("-h").stdout)
    return [name for name in names if name not in ("completions", "man", "help")]


def assert_fields_are_attributes(record: Record) -> None:
    for key, value in record.json.items():
        name = re.sub("[A-Z]", lambda found: "_" + found[0].lower(), key)
        attribute = getattr(record, "from_" if name == "from" else name)
        pairs = zip(value, attribute) if isinstance(value, list) else [(value, attribute)]
        for plain, converted in pairs:
            if isinstance(plain, dict):
                assert converted.json == plain
                assert_fields_are_attributes(converted)
            elif key in GRAPHS and plain is not None:
                assert converted.isomorphic(graph(plain))
            else:
                assert converted == plain


@pytest.mark.parametrize(("line", "documents", "flags"), QUESTIONS, ids=[q[0] for q in QUESTIONS])
def test_a_result_is_the_commands_report(
    line: str, documents: list[str], flags: dict[str, Any]
) -> None:
    file("odd.ttl", ODD)
    file("rules.ttl", RULES)
    file("nobody.ttl", NOBODY)
    Path("moved.ttl").write_text(Path("v1.ttl").read_text().replace("http://ex", "https://ex"))
    result = getattr(shapeproof, line.split()[0])(*documents, **flags, quiet=True)
    printed = command(*line.split(), "--format=json")
    assert result.json == json.loads(printed.stdout)
    assert {True: 0, False: 1, None: 3}[result.holds] == printed.returncode
    assert bool(result) == (printed.returncode == 0)
    assert str(result) == command(*line.split(), "--quiet").stdout
    assert_fields_are_attributes(result)


def test_every_command_is_a_function_whose_flags_have_types() -> None:
    assert len(commands()) >= 8
    for name in commands():
        function = getattr(shapeproof, name)
        typed = getattr(_flags, f"{name.title()}Flags").__annotations__
        code = function.__code__
        required = code.co_varnames[code.co_argcount :][: code.co_kwonlyargcount]
        flags = re.findall(r"(?m)^ +(?:-[a-z], )?--([a-z-]+)", command(name, "--help").stdout)
        keywords = {keyword.rstrip("_").replace("_", "-") for keyword in [*typed, *required]}
        assert keywords == set(flags) - {"help"}, name


def test_a_field_that_does_not_apply_is_none_and_a_misspelt_one_is_an_error() -> None:
    result = shapeproof.implies("v2.ttl", Path("v1.ttl"))
    assert (result.holds, result.verdict, result.counterexample) == (True, "implied", None)
    with pytest.raises(AttributeError, match="counter_example"):
        _ = result.counter_example


def test_a_list_is_one_document() -> None:
    node = file("node.ttl", "ex:T sh:targetNode 1 ; sh:node ex:U .")
    never = graph("ex:U sh:in () .")
    assert shapeproof.sat(["v1.ttl", node], quiet=True).holds is True
    assert shapeproof.sat([node, never]).holds is False
    assert shapeproof.implies([node, never], ("v2.ttl",)).holds is True
    with pytest.raises(shapeproof.InputError, match="no parts"):
        shapeproof.implies("v1.ttl", [])


def test_a_path_is_never_taken_for_a_flag() -> None:
    Path("v2.ttl").rename("--help")
    assert shapeproof.diff("v1.ttl", "--help").bump == "major"
    assert shapeproof.validate("data.ttl", shapes="--help").conforms is False


def test_settings_and_baselines_count_as_for_the_command() -> None:
    assert shapeproof.diff("v1.ttl", "v2.ttl", write_baseline=Path("accepted.json"))
    Path("shapeproof.toml").write_text("[diff]\nbaseline = 'accepted.json'\n")
    assert shapeproof.diff("v1.ttl", "v2.ttl").changes[0].accepted is True
    assert shapeproof.diff("v1.ttl", "v2.ttl", no_config=True).holds is False


def test_a_certificate_is_verified_against_its_own_documents_alone() -> None:
    assert shapeproof.implies("v2.ttl", "v1.ttl", certificate="proof").proof.checked is True
    for a, b, verdict in [("v2.ttl", "v1.ttl", "verified"), ("v1.ttl", "v2.ttl", "rejected")]:
        result = shapeproof.verify(Path("proof"), a, b)
        assert (result.verdict, result.holds) == (verdict, verdict == "verified")
        assert_fields_are_attributes(result)


def test_errors_have_types() -> None:
    Path("broken.ttl").write_text("\n<a> <b> .")
    with pytest.raises(shapeproof.InputError, match=r"broken\.ttl:2:9") as raised:
        shapeproof.check("broken.ttl")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.file, copy.line, copy.column) == ("broken.ttl", 2, 9)
    for kind, message, flags in [
        (shapeproof.InputError, "missing.ttl", {"ontology": "missing.ttl"}),
        (shapeproof.NoSuchShapeError, "ex:Nothing", {"shape": "ex:Nothing"}),
        (shapeproof.UsageError, "--time-out", {"time_out": 1}),
        (shapeproof.UsageError, "well-founded", {"recursion": "least"}),
        (shapeproof.UsageError, "semantics of recursion", {"recursion": "stable"}),
        (shapeproof.Error, "cannot write", {"output": "no/such/folder.ttl"}),
        (TypeError, "bytes", {"shape": b"ex:S"}),
    ]:
        with pytest.raises(kind, match=message):
            shapeproof.example("v1.ttl", **flags)
    with pytest.raises(TypeError, match="not NoneType"):
        shapeproof.sat(None)
    with pytest.raises(shapeproof.UsageError, match="text and not a path"):
        shapeproof.sat(PREFIXES)


def test_an_endpoint_takes_the_place_of_data_and_its_failure_is_unknown() -> None:
    with pytest.raises(shapeproof.UsageError, match="DATA"):
        shapeproof.validate(shapes="v1.ttl")
    # This handler knows no method, and answers each request with 501.
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/sparql"
        result = shapeproof.validate(shapes="v1.ttl", endpoint=url, graph=[EX.graph])
        server.shutdown()
    assert (result.holds, result.conforms) == (None, None)
    assert "501" in result.reason
    assert_fields_are_attributes(result)


def test_warnings_are_pythons_and_nothing_is_printed(capfd: pytest.CaptureFixture[str]) -> None:
    typo = file("typo.ttl", "ex:S sh:targetNode 1 ; sh:minLenght 1 .")
    with pytest.warns(shapeproof.InputWarning, match="sh:minLength") as caught:
        result = shapeproof.sat(typo)
    assert [(str(it.message), it.filename) for it in caught] == [(result.warnings[0], __file__)]
    assert capfd.readouterr() == ("", "")


def test_a_notebook_shows_the_report_with_markup_as_text() -> None:
    shapes = graph("ex:S sh:targetNode 1 ; sh:in ('\"><script>alert(1)</script>') .")
    result = shapeproof.diff("v1.ttl", shapes)
    [page] = re.findall(r'^<iframe sandbox srcdoc="([^"<>]*)"', result._repr_html_())
    assert html.unescape(page) == result.html
    assert "&lt;script&gt;" in result.html
    assert "<script" not in result.html
    assert "<script" not in shapeproof.translate(shapes, to="normal-form")._repr_html_()
    assert repr(result).startswith("<Diff bump='major'")


def test_the_manuals_test_fails_a_build_on_a_breaking_change() -> None:
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text(encoding="utf-8")
    [test] = re.findall(r"(?s)```python\n(def test_.*?)```", manual)
    Path("test_shapes.py").write_text("import shapeproof\n" + test)
    Path("v1.ttl").rename("shapes.ttl")
    for step in [
        "init -q",
        "add shapes.ttl",
        "commit -qm v1",
        "update-ref refs/remotes/origin/main @",
    ]:
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
        subprocess.run(["git", *identity, *step.split()], check=True)
    assert python("-m", "pytest", "test_shapes.py").returncode == 0
    Path("v2.ttl").replace("shapes.ttl")
    failed = python("-m", "pytest", "test_shapes.py")
    assert failed.returncode == 1
    assert "ex:email may now have at most 1 value" in failed.stdout
