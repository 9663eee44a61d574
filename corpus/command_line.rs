//! Streams, files, limits and mistakes in the arguments.

use std::fs::File;
use std::io::Write;
use std::process::Stdio;

use flate2::read::GzDecoder;

use crate::sandbox::{Ended, Sandbox, command};

/// Each command that reads a document, reading it from standard input.
const FROM_STDIN: [&str; 8] = [
    "implies - v1.ttl",
    "equiv v1.ttl -",
    "sat -",
    "translate - --to game",
    "diff - v1.ttl",
    "check -",
    "example -",
    "validate --shapes v1.ttl -",
];

#[test]
fn a_mistake_exits_with_2_and_names_its_cause() {
    let sandbox = Sandbox::new()
        .turtle("cut.ttl", "ex:S sh:property [ sh:path")
        .turtle("odd.ttl", "ex:S sh:targetNode ex:a ; sh:minLength \"n\" .");
    for (arguments, cause) in [
        ("implies v1.ttl", "<B>"),
        ("implies v1.ttl absent.ttl", "absent.ttl"),
        ("implies v1.ttl cut.ttl --format json", "cut.ttl:2"),
        ("implies v1.ttl odd.ttl --strict", "odd.ttl:2"),
        ("implies - -", "only once"),
        ("validate --shapes - -", "only once"),
        #[cfg(unix)]
        ("implies - /dev/stdin", "only once"),
        ("sat v1.ttl --output ./v1.ttl", "would overwrite the input v1.ttl"),
        ("validate --shapes v1.ttl data.ttl --output data.ttl", "would overwrite"),
        ("implies v1.ttl v2.ttl --other-shape ex:NameShape", "--shape"),
        ("implies v2.ttl v1.ttl --shape ex:NameShape", "v1.ttl has no shape"),
        ("sat v1.ttl --shape ex:PersonShap", "did you mean ex:PersonShape?"),
        ("sat v1.ttl --ontology absent.ttl", "absent.ttl"),
        ("sat v1.ttl --config absent.toml", "error: absent.toml: cannot read the settings"),
        ("check v1.ttl --recursion stable", "error: --recursion: "),
        ("sat v1.ttl --base relative", "not an absolute IRI"),
        ("sat v1.ttl --timeout soon", "seconds"),
        ("sat v1.ttl --threads 0", "--threads"),
        ("sat v1.ttl --output absent/graph.ttl", "cannot write to absent/graph.ttl"),
    ] {
        let ended = sandbox.run(arguments);
        assert_eq!((ended.code, ended.stdout.as_str()), (2, ""), "{arguments}: {ended:?}");
        assert!(ended.stderr.contains(cause), "{arguments}: {ended:?}");
    }
}

#[test]
fn no_file_is_written_over_an_input_or_over_another() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("diff v1.ttl v2.ttl --write-baseline kept").code, 0);
    let contents = || ["kept", "data.ttl", "new", "-"].map(|file| sandbox.read(file));
    let before = contents();
    for (arguments, cause) in [
        ("diff v1.ttl v2.ttl --baseline kept -o ./kept", "--output would overwrite the input kept"),
        ("check v1.ttl --baseline kept -o kept", "--output would overwrite the input kept"),
        ("preserves rules.ttl --baseline kept -o kept", "--output would overwrite the input kept"),
        ("diff v1.ttl v1.ttl --baseline kept --certificate kept", "--certificate would overwrite"),
        ("diff v1.ttl v1.ttl --data data.ttl --certificate data.ttl", "would overwrite"),
        ("equiv v1.ttl v1.ttl --ontology data.ttl --certificate data.ttl", "would overwrite"),
        ("check v1.ttl --write-baseline kept -o kept", "--write-baseline and --output name the"),
        ("check v1.ttl --write-baseline new -o ./new", "--write-baseline and --output name the"),
        ("diff v1.ttl v1.ttl --write-baseline new --certificate new", "name the same file"),
        ("validate -s rules.ttl data.ttl --rules --inferred ./new -o new", "name the same file"),
        ("validate -s rules.ttl data.ttl --rules --inferred -", "needs the name of a file"),
        ("check v1.ttl --write-baseline -", "needs the name of a file"),
        ("sat v1.ttl --certificate -", "needs the name of a file"),
    ] {
        let ended = sandbox.run(arguments);
        assert!(ended.code == 2 && ended.stderr.contains(cause), "{arguments}: {ended:?}");
        assert_eq!(contents(), before, "{arguments}");
    }
    assert_eq!(sandbox.run("diff v1.ttl v2.ttl --baseline kept --write-baseline kept").code, 0);
}

#[test]
fn the_time_limit_ends_a_read_that_never_returns() {
    let sandbox = Sandbox::new();
    let start = |arguments| {
        let mut command =
            command(sandbox.path(), &format!("{arguments} --timeout 0 --format json"));
        command.stdin(Stdio::piped()).spawn().unwrap()
    };
    for mut child in FROM_STDIN.map(start) {
        let _held_open = child.stdin.take();
        let ended = Ended::from(child.wait_with_output().unwrap());
        assert_eq!(ended.code, 3, "{ended:?}");
        assert!(ended.json().to_string().contains("the time limit was reached"), "{ended:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_ends_a_run_that_is_still_loading() {
    let sandbox = Sandbox::new();
    let mut command = command(sandbox.path(), "sat - --memory 40M --format json");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let comments = "# a comment\n".repeat(1 << 16);
    (0..100).try_for_each(|_| stdin.write_all(comments.as_bytes())).ok();
    let ended = Ended::from(child.wait_with_output().unwrap());
    assert_eq!((ended.code, &ended.json()["reason"]), (3, &"the memory limit was reached".into()));
}

#[test]
#[cfg(target_os = "linux")]
fn more_threads_than_the_machine_can_bear_are_not_started() {
    let script = "ulimit -v 1000000 && exec \"$0\" implies v2.ttl v1.ttl --threads 64";
    let (sandbox, mut shell) = (Sandbox::new(), std::process::Command::new("sh"));
    shell.args(["-c", script, crate::sandbox::BINARY]).current_dir(sandbox.path());
    let ended = Ended::from(shell.output().unwrap());
    assert_eq!(ended.code, 0, "{ended:?}");
}

#[test]
fn closed_pipes_leave_the_exit_code_as_it_is() {
    let sandbox = Sandbox::new();
    for (arguments, code) in [
        ("implies v1.ttl v2.ttl --stats", 1),
        ("validate --shapes v2.ttl data.ttl", 1),
        ("sat absent.ttl", 2),
        ("completions bash", 0),
        ("man", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(sandbox.path(), arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(code), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_never_a_yes() {
    let sandbox = Sandbox::new();
    let mut command = command(sandbox.path(), "implies v2.ttl v1.ttl");
    let full = File::create("/dev/full").unwrap();
    let ended = Ended::from(command.stdout(full).output().unwrap());
    assert!(ended.code == 2 && ended.stderr.contains("cannot write"), "{ended:?}");
}

#[test]
fn output_takes_the_graph_or_the_report() {
    let sandbox = Sandbox::new();
    let json = sandbox.run("implies v1.ttl v2.ttl --format json");
    let graph = json.json()["counterexample"].as_str().map(str::to_owned);
    assert!(graph.is_some());

    let text = sandbox.run("implies v1.ttl v2.ttl --output graph");
    assert!(text.stdout.starts_with("not implied"));
    assert_eq!(sandbox.read("graph"), graph);

    assert_eq!(sandbox.run("implies v1.ttl v2.ttl --format json --output graph.ttl"), json);
    assert_eq!(sandbox.read("graph.ttl"), graph);

    assert_eq!(sandbox.run("implies v1.ttl v2.ttl --format json --output report.json").stdout, "");
    assert_eq!(sandbox.read("report.json"), Some(json.stdout));

    assert_eq!(sandbox.run("implies v2.ttl v1.ttl --output none.ttl").code, 0);
    assert_eq!(sandbox.read("none.ttl"), None);
}

#[test]
fn a_graph_is_written_in_the_format_of_its_file() {
    let sandbox = Sandbox::new();
    for (file, start) in [("g.nt", "<http"), ("g.rdf", "<?xml"), ("g.jsonld", "[{")] {
        assert_eq!(sandbox.run(&format!("implies v1.ttl v2.ttl --output {file}")).code, 1);
        assert!(sandbox.read(file).unwrap().starts_with(start), "{:?}", sandbox.read(file));
        let validate = |shapes| sandbox.run(&format!("validate --shapes {shapes} {file}")).code;
        assert_eq!(["v1.ttl", "v2.ttl"].map(validate), [0, 1], "{file}");
    }
}

#[test]
fn a_file_that_ends_in_gz_is_compressed() {
    let sandbox = Sandbox::new();
    sandbox.run("implies v1.ttl v2.ttl --output g.nt");
    sandbox.run("implies v1.ttl v2.ttl --output g.nt.gz");
    let zipped = GzDecoder::new(File::open(sandbox.path().join("g.nt.gz")).unwrap());
    assert_eq!(std::io::read_to_string(zipped).unwrap(), sandbox.read("g.nt").unwrap());
}

#[test]
fn a_graph_is_written_whole_or_not_at_all() {
    let endless = "ex:S sh:targetNode ex:a ; sh:class ex:C ;
          sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:maxCount 0 ] .
        ex:T sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:class ex:C ] ,
          [ sh:path [ sh:inversePath ex:p ] ; sh:maxCount 1 ] .";
    let with_triple = |predicate: &str, value: &str| {
        format!("ex:S sh:targetNode ex:a ; sh:path {predicate} ; sh:hasValue {value} .")
    };
    for (shapes, file, is_written) in [
        (with_triple("ex:p", r#"" a\r\n ""#), "g.rdf", true),
        (with_triple("ex:p", r#""\u0001""#), "g.rdf", false),
        (with_triple("ex:p", r#""\u0001""#), "g.jsonld", true),
        (with_triple("<http://example.org/1/>", "1"), "g.rdf", false),
        (with_triple("rdf:li", "1"), "g.rdf", false),
        (endless.into(), "g.nt", false),
    ] {
        let sandbox = Sandbox::new().turtle("s.ttl", &shapes);
        let ended = sandbox.run(&format!("sat s.ttl --infinite --output {file}"));
        if is_written {
            assert_eq!(sandbox.run(&format!("validate -s s.ttl {file}")).code, 0, "{shapes}");
        } else {
            assert_eq!((ended.code, sandbox.read(file)), (2, None), "{shapes}");
            assert!(ended.stderr.contains("Turtle can"), "{ended:?}");
        }
    }
}

#[test]
fn warnings_hints_and_stats_stay_off_standard_output() {
    let odd = "ex:S sh:targetClass ex:C ; sh:dataType xsd:int . ex:D rdfs:subClassOf ex:C .";
    let sandbox = Sandbox::new().turtle("odd.ttl", odd);
    let loud = sandbox.run("sat odd.ttl --format json --stats");
    for expected in ["sh:datatype", "--subclasses-in-shapes", "loading", "SAT calls"] {
        assert!(loud.stderr.contains(expected), "{loud:?}");
    }
    let quiet = sandbox.run("sat odd.ttl --format json --quiet");
    assert_eq!(quiet, Ended { stderr: String::new(), ..loud });
    assert!(!sandbox.run("sat odd.ttl --subclasses-in-shapes").stderr.contains("hint"));
}

#[test]
fn documents_that_differ_in_their_subclasses_are_told_what_proofs_assume() {
    let shape = "ex:S sh:targetClass ex:A ; sh:class ex:D .";
    let sandbox = Sandbox::new()
        .turtle("flat.ttl", shape)
        .turtle("nested.ttl", &format!("{shape} ex:B rdfs:subClassOf ex:C ."));
    let warns = |command: &str| sandbox.run(command).stdout.contains("assumed: the data");
    for command in ["implies", "equiv", "diff"] {
        assert!(warns(&format!("{command} nested.ttl flat.ttl --subclasses-in-shapes")));
        assert!(!warns(&format!("{command} nested.ttl nested.ttl --subclasses-in-shapes")));
        assert!(!warns(&format!("{command} nested.ttl flat.ttl")));
    }
}

#[test]
fn only_colour_puts_escapes_on_a_terminal() {
    let shapes = "ex:S sh:targetNode ex:a ; sh:hasValue \"\u{1b}[2J\u{9b}\" ; sh:\u{e9} 1 .";
    let sandbox = Sandbox::new().turtle("escapes.ttl", shapes);
    let plain = sandbox.run("implies v1.ttl escapes.ttl");
    assert!(plain.stdout.contains("[2J"), "{plain:?}");
    assert!(!(plain.stdout + &plain.stderr).contains(['\u{1b}', '\u{9b}']));
    assert!(sandbox.run("implies v1.ttl v2.ttl --color always").stdout.contains('\u{1b}'));
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.run(&format!("completions {shell}")).stdout.contains("other-shape"));
    }
    assert!(sandbox.run("man").stdout.contains(".TH shapeproof 1"));
    assert_eq!(sandbox.run("man --output man1").code, 0);
    let page = sandbox.read("man1/shapeproof-implies.1").unwrap();
    assert!([r"other\-shape", "Exit codes"].iter().all(|text| page.contains(text)), "{page}");
}
