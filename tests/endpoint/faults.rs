//! Servers that fail. Each gives the whole report or none.

use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use oxrdf::Triple;

use crate::command::{people, sandbox, validate};
use crate::mock::{Exchange, Mock, response};
use crate::sandbox::Ended;
use crate::servers::TestStore;

const JSON: &str = "Content-Type: application/sparql-results+json";
const WHOLE: &str = "does not conform: 12 results under people.ttl, with 120 focus nodes\n";

fn named() -> Vec<Triple> {
    people(120, ":home")
}

fn against(data: &[Triple], respond: impl Fn(Exchange) -> String + Send + Sync + 'static) -> Ended {
    validate(&Mock::new(data, respond), "")
}

#[track_caller]
fn assert_whole(ended: &Ended) {
    assert!(ended.code == 1 && ended.stdout.ends_with(WHOLE), "{ended:?}");
}

#[track_caller]
fn assert_unknown(ended: &Ended, why: &str) {
    let is_told = ended.stdout.starts_with("unknown: the endpoint http://127.0.0.1:");
    assert!(ended.code == 3 && is_told && ended.stdout.contains(why), "{ended:?}");
}

#[track_caller]
fn assert_error(ended: &Ended, why: &str) {
    assert!(ended.code == 2 && ended.stdout.is_empty() && ended.stderr.contains(why), "{ended:?}");
}

/// Runs a test for each request of a run that nothing disturbs.
fn at_each_request(test: impl Fn(usize) + Sync) {
    let mock = Mock::faithful(&named());
    assert_whole(&validate(&mock, ""));
    // Most of the time goes on the pauses between attempts.
    std::thread::scope(|scope| {
        let test = &test;
        (0..mock.queries().len()).for_each(|number| _ = scope.spawn(move || test(number)));
    });
}

#[test]
fn a_server_that_stops_halfway_gives_no_verdict() {
    at_each_request(|last| {
        let ended = against(&named(), move |it| match it.number.cmp(&last) {
            std::cmp::Ordering::Less => it.answer(),
            std::cmp::Ordering::Equal => it.answer().strip_suffix("]}}").unwrap().into(),
            std::cmp::Ordering::Greater => String::new(),
        });
        assert_unknown(&ended, "the connection broke");
    });
}

#[test]
fn one_answer_that_silently_loses_its_rows_is_noticed() {
    at_each_request(|number| {
        let ended = against(&named(), move |mut it| {
            it.rows.truncate(if it.number == number { 0 } else { usize::MAX });
            it.answer()
        });
        if ended.code == 3 { assert_unknown(&ended, "count") } else { assert_whole(&ended) }
    });
}

#[test]
fn an_answer_that_is_broken_off_within_its_length_is_no_answer() {
    let body = r#"{"head":{"vars":["o"]},"results":{"bindings":["#;
    let respond =
        |it: Exchange| if it.is_count() { it.answer() } else { response("200 OK", JSON, body) };
    assert_unknown(&against(&named(), respond), "its answer is broken off");
}

fn cut(mut exchange: Exchange, rows: usize) -> Exchange {
    exchange.rows.truncate(rows);
    exchange
}

#[test]
fn a_row_limit_is_paged_through() {
    for rows in [1, 2, 5] {
        assert_whole(&against(&named(), move |it| cut(it, rows).answer()));
    }
}

#[test]
fn pages_of_blank_nodes_count_only_if_their_labels_last() {
    let data = people(120, "_:home");
    assert_whole(&against(&data, Exchange::answer));
    for rows in [1, 2, 5] {
        assert_whole(&against(&data, move |it| cut(it, rows).verbatim()));
        assert_unknown(&against(&data, move |it| cut(it, rows).answer()), "pages do not make up");
    }
}

#[test]
fn pages_that_repeat_are_not_the_whole() {
    let respond = |mut it: Exchange| {
        if it.query.contains("OFFSET") {
            it.rows = vec![serde_json::json!({ "o": { "type": "uri", "value": "urn:same" } }); 5];
        }
        cut(it, 5).answer()
    };
    assert_unknown(&against(&named(), respond), "counts 120 rows for a query and sends 5");
}

#[test]
fn virtuosos_mark_of_a_partial_answer_is_heeded() {
    let respond = |it: Exchange| it.answer().replacen("\r\n", "\r\nX-SQL-State: S1TAT\r\n", 1);
    assert_unknown(&against(&named(), respond), "gave a partial answer");
}

#[test]
fn a_failure_is_tried_again_three_times() {
    let busy = || response("503 Service Unavailable", "Content-Type: text/plain", "busy\nvery");
    let now_and_then =
        move |it: Exchange| if it.number.is_multiple_of(9) { busy() } else { it.answer() };
    assert_whole(&against(&named(), now_and_then));
    let mock = Mock::new(&[], move |_| busy());
    assert_unknown(&validate(&mock, ""), "it answers 503 Service Unavailable: busy\n");
    assert_eq!(mock.queries().len(), 4);
}

#[test]
fn a_store_that_refuses_the_queries_for_violations_is_read_without_them() {
    let ended = against(&named(), |it| match it.query.contains("EXISTS") {
        true => response("400 Bad Request", "Content-Type: text/plain", "no EXISTS here"),
        false => it.answer(),
    });
    assert_whole(&ended);
    assert!(ended.stderr.contains("all the focus nodes of :Person are fetched"), "{ended:?}");
}

#[test]
fn a_silent_server_is_given_up() {
    let silent = || {
        Mock::new(&[], |_| {
            std::thread::sleep(Duration::from_secs(600));
            String::new()
        })
    };
    assert_unknown(&validate(&silent(), "--query-timeout 1"), "a query took too long");
    let ended = validate(&silent(), "--timeout 1 --format json");
    assert_eq!((ended.code, &ended.json()["reason"]), (3, &"the time limit was reached".into()));
}

#[test]
fn what_is_no_endpoint_is_an_error() {
    let page = |status| move |_| response(status, "Content-Type: text/html", "<p>Hello");
    assert_error(&against(&[], page("200 OK")), "it answers with \"text/html\", not with");
    assert_error(&against(&[], page("404 Not Found")), "it answers 404 Not Found\n");
    assert_error(&against(&[], page("401 Unauthorized")), "set SHAPEPROOF_ENDPOINT_TOKEN");
    assert_unknown(&against(&[], |_| response("200 OK", JSON, "{}")), "no SPARQL result");

    // The near end of a connection holds its port, and does not listen on it.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let near_end = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let closed = near_end.local_addr().unwrap();
    let run = |url: &str| sandbox().run(&format!("validate -s people.ttl --endpoint {url}"));
    assert_error(&run(&format!("http://{closed}/")), "cannot connect");
    assert_error(&run("people.ttl"), "it is no http:// or https:// URL");
}

#[test]
fn neither_a_redirect_nor_a_proxy_leads_elsewhere() {
    let elsewhere = Mock::faithful(&named());
    let location = format!("Location: {}?key=secret", elsewhere.url());
    let ended = against(&[], move |_| response("307 Temporary Redirect", &location, ""));
    assert_error(&ended, &format!("it redirects to {}, which is not followed", elsewhere.url()));

    let (mock, sandbox) = (Mock::faithful(&named()), sandbox());
    let arguments = format!("validate -s people.ttl --endpoint {}", mock.url());
    let mut command = crate::sandbox::command(sandbox.path(), &arguments);
    let proxies = ["ALL_PROXY", "HTTP_PROXY", "http_proxy"].map(|name| (name, elsewhere.url()));
    command.envs(proxies).env_remove("NO_PROXY").env_remove("no_proxy");
    assert_whole(&command.output().unwrap().into());
    assert!(elsewhere.queries().is_empty());
}

#[test]
fn credentials_are_sent_and_never_shown() {
    static ADMITTED: AtomicUsize = AtomicUsize::new(0);
    let mock = Mock::new(&named(), |it| {
        let given = it.head.lines().find_map(|line| line.strip_prefix("authorization: "));
        if matches!(given, Some("Bearer s3cret" | "Basic YWRhOnMzY3JldA==")) {
            ADMITTED.fetch_add(1, Ordering::SeqCst);
            return it.answer();
        }
        let echo = format!("{} {given:?}", it.head.lines().next().unwrap());
        response("400 Bad Request", "Content-Type: text/plain", &echo)
    });
    let run = |url: &str, variables: &[(&str, &str)]| -> Ended {
        let (sandbox, arguments) = (sandbox(), format!("validate -s people.ttl --endpoint {url}"));
        let variables = variables.iter().map(|it| (format!("SHAPEPROOF_ENDPOINT_{}", it.0), it.1));
        let mut command = crate::sandbox::command(sandbox.path(), &arguments);
        let ended = Ended::from(command.envs(variables).output().unwrap());
        assert!(!format!("{ended:?}").contains("s3cret"), "{ended:?}");
        ended
    };
    let url = mock.url();
    assert_whole(&run(&url, &[("TOKEN", "s3cret")]));
    assert_whole(&run(&url, &[("USER", "ada"), ("PASSWORD", "s3cret")]));
    assert_eq!(ADMITTED.load(Ordering::SeqCst), mock.queries().len());
    assert_error(&run(&url, &[("TOKEN", "old-s3cret")]), "Bearer ***");
    assert_error(&run(&url, &[("TOKEN", "s3cret\nX: y")]), "no header may have");
    assert_error(&run(&url, &[("PASSWORD", "s3cret")]), "set either");
    assert_error(&run(&format!("{url}?key=s3cret"), &[]), "key=***");
    assert_error(&run(&url.replace("//", "//ada:s3cret@"), &[]), "belong in the environment");
}
