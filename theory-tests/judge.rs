//! Worked examples of confirming, mending, searching and polishing.

use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};
use shapeproof::budget::{Budget, Limit};
use shapeproof::logic::{Claim, Condition, Premise, Question};
use shapeproof::semantics::{Recursion, Semantics};
use shapeproof::shapes::{Document, parse_turtle};
use shapeproof::witness::{Candidate, Judge, Objection, Polisher, Witness, repair, search};

use crate::case::written;
use crate::random::{PREFIXES, iri, triples};

/// Two documents, and the question whether a focus node of the second's `:S` can fail it in a
/// graph that is valid under the first.
struct Example {
    documents: [Document; 2],
    question: Question,
    semantics: Semantics,
}

impl Example {
    /// Each text describes a shape `:S` that targets `:Person`.
    fn new(a: &str, b: &str) -> Self {
        let read = |name, text| {
            parse_turtle(name, &format!("{PREFIXES}:S sh:targetClass :Person ; {text} .")).unwrap()
        };
        let documents = [read("a.ttl", a), read("b.ttl", b)];
        let shape = documents[1].find_shape(":S").unwrap();
        let question = Question {
            premise: Premise { valid_under: Some(0), ..Premise::default() },
            nodes: vec![vec![Condition::Selected(1, shape, 0), Condition::Reported(1, shape)]],
            invalid_under: None,
        };
        Self { documents, question, semantics: Semantics::default() }
    }

    fn judge(&self) -> Judge<'_> {
        Judge::new(&self.documents.each_ref(), &self.semantics)
    }

    fn confirm(&self, turtle: &str) -> Result<Witness, Objection> {
        self.judge().confirm(&self.question, candidate(turtle), &Budget::default())
    }

    fn shown(&self, witness: Witness) -> String {
        let polished =
            Polisher::new(self.judge().into()).polish(&self.question, witness, &Budget::default());
        written(&polished.graph().triples).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn polished(&self, turtle: &str) -> String {
        self.shown(self.confirm(turtle).unwrap())
    }

    fn repaired(&self, turtle: &str) -> Option<String> {
        assert!(self.confirm(turtle).is_err(), "there is nothing to mend");
        let found = repair(&self.judge(), &self.question, &candidate(turtle), &Budget::default());
        found.unwrap().map(|witness| self.shown(witness))
    }

    fn searched(&self, max_nodes: usize) -> Option<String> {
        let found = search(&self.judge(), &self.question, max_nodes, &Budget::default());
        found.unwrap().map(|witness| self.shown(witness))
    }
}

/// A graph about `:x`.
fn candidate(turtle: &str) -> Candidate {
    Candidate { triples: triples(turtle), nodes: vec![iri("x").into()] }
}

const ANYTHING: &str = "a sh:NodeShape";
const NOTHING: &str = "sh:in ()";
const ONE_EMAIL: &str = "sh:property [ sh:path :email ; sh:maxCount 1 ]";
const ILL_FORMED: &str = "sh:minLength \"many\"";

fn sparql(pattern: &str) -> String {
    format!(
        "sh:sparql [ sh:select '''PREFIX : <http://example.org/> SELECT $this {{ {pattern} }}''' ]"
    )
}

#[test]
fn an_objection_names_the_innermost_cause() {
    let a = "sh:property [ sh:path :knows ; sh:node [\n sh:class :Friend ] ]";
    let objection = Example::new(a, NOTHING).confirm(":x a :Person ; :knows :y .").unwrap_err();
    let blame = objection.blame().unwrap();
    assert_eq!((blame.document, blame.location.line, &blame.node), (0, 7, &iri("y").into()));
    assert_eq!(
        objection.to_string(),
        "<http://example.org/y> breaks sh:class :Friend at a.ttl:7:2"
    );
}

#[test]
fn every_condition_is_checked() {
    let example = Example::new(ANYTHING, ONE_EMAIL);
    let unmet = |turtle| match example.confirm(turtle) {
        Err(Objection::Unmet { condition, .. }) => Some(condition),
        _ => None,
    };
    assert!(matches!(unmet(":x :email 1, 2 ."), Some(Condition::Selected(..))));
    assert!(matches!(
        unmet(":x a :Person . :y a :Person ; :email 1, 2 ."),
        Some(Condition::Reported(..))
    ));
    assert!(
        example.confirm(":x a :Pupil ; :email 1, 2 . :Pupil rdfs:subClassOf :Person .").is_ok()
    );
}

#[test]
fn a_witness_is_an_rdf_graph_in_the_vocabulary() {
    let mut example = Example::new(ONE_EMAIL, NOTHING);
    let illegal: [Term; 4] = [
        NamedNode::new_unchecked("no scheme").into(),
        BlankNode::new_unchecked("two words").into(),
        Literal::new_language_tagged_literal_unchecked("a", "e n").into(),
        Literal::new_typed_literal("a", oxrdf::vocab::rdf::LANG_STRING).into(),
    ];
    for term in illegal {
        let mut graph = candidate(":x a :Person .");
        graph.triples.push(Triple::new(iri("x"), iri("email"), term.clone()));
        let refusal = example.judge().confirm(&example.question, graph, &Budget::default());
        assert_eq!(refusal.unwrap_err(), Objection::NotRdf(term));
    }
    example.question.premise.vocabulary_of = Some(0);
    assert!(example.confirm(":x a :Person ; :email :anything .").is_ok());
    for (turtle, word) in [(":x a :Person ; :phone 1 .", "phone"), (":x a :Person, :Cat .", "Cat")]
    {
        assert_eq!(
            example.confirm(turtle).unwrap_err(),
            Objection::OutsideVocabulary(iri(word).into())
        );
    }
}

#[test]
fn the_premise_may_leave_a_constraint_out_and_the_failure_may_not_rest_on_one() {
    let graph = ":x a :Person ; :email 1, 2 .";
    assert_eq!(Example::new(ILL_FORMED, ONE_EMAIL).confirm(graph).unwrap().left_out().len(), 1);
    assert!(Example::new(ANYTHING, ILL_FORMED).confirm(graph).is_err());

    let negated = format!("sh:not [ {ILL_FORMED} ]");
    let mut example = Example::new(ANYTHING, &negated);
    assert!(matches!(example.confirm(graph), Err(Objection::RestsOnLeftOut(_))));
    let shape = example.documents[1].find_shape(":S").unwrap();
    for claim in [Claim::False, Claim::NotTrue] {
        example.question.nodes = vec![vec![Condition::Claim(1, shape, claim)]];
        assert!(matches!(example.confirm(graph), Err(Objection::RestsOnLeftOut(_))));
    }
    let also_false = Example::new(ANYTHING, &format!("{negated} ; {ONE_EMAIL}"));
    assert_eq!(also_false.confirm(graph).unwrap().left_out(), []);
}

#[test]
fn polish_names_nodes_and_makes_values_and_typing_plain() {
    let a = "sh:property [ sh:path :address ; sh:minCount 1 ; sh:class :PostalAddress ],
        [ sh:path :born ; sh:minCount 1 ; sh:datatype xsd:date ],
        [ sh:path :hasBadge ; sh:minCount 1 ; sh:nodeKind sh:BlankNode ]";
    let graph = ":x a :K ; :email 77, :z, 'q'@fi ; :address _:k ; :born '1234-05-06Z'^^xsd:date ;
        :hasBadge _:j ; :noise 1 . _:k a :PostalAddress . :K rdfs:subClassOf :Person .";
    assert_eq!(
        Example::new(a, ONE_EMAIL).polished(graph),
        ":person a :Person ; :address :postalAddress ; :born \"2000-01-01\"^^xsd:date ; \
         :email \"a\", \"b\" ; :hasBadge _:badge . :postalAddress a :PostalAddress ."
    );
}

#[test]
fn polish_cuts_the_middle_out_of_a_chain() {
    let b = "sh:property [ sh:path ( [ sh:oneOrMorePath :part ] :size ) ; sh:maxCount 0 ]";
    let graph = ":x a :Person ; :part :u . :u :part :v . :v :part :w . :w :size 7 .";
    assert_eq!(
        Example::new(ANYTHING, b).polished(graph),
        ":person a :Person ; :part :part1 . :part1 :size \"a\" ."
    );
}

#[test]
fn polish_keeps_a_subclass_only_where_it_is_needed() {
    let exactly_one = "a sh:NodeShape . :T sh:targetNode :Person ; sh:path [ sh:inversePath rdf:type ] ; sh:minCount 1 ; sh:maxCount 1";
    let graph = ":x a :K ; :email 1, 2 . :K rdfs:subClassOf :L . :L rdfs:subClassOf :Person . :y a :Person .";
    assert_eq!(
        Example::new(exactly_one, ONE_EMAIL).polished(graph),
        ":person a :Person ; :email \"a\", \"b\" ."
    );
    let never_directly = "sh:not [ sh:path rdf:type ; sh:hasValue :Person ]";
    assert_eq!(
        Example::new(never_directly, NOTHING).polished(&graph.replace(":y a :Person .", "")),
        ":node a :Subclass . :Subclass rdfs:subClassOf :Person ."
    );
}

#[test]
fn polish_keeps_a_name_from_the_documents_only_where_it_matters() {
    let a = "sh:property [ sh:path :state ; sh:hasValue :active ], [ sh:path :boss ; sh:minCount 1 ; sh:nodeKind sh:IRI ]";
    assert_eq!(
        Example::new(a, NOTHING).polished(":x a :Person ; :state :active ; :boss :S ."),
        ":person a :Person ; :boss :boss1 ; :state :active ."
    );
}

#[test]
fn polish_does_not_let_a_class_serve_as_a_node() {
    let a = "sh:property [ sh:path :boss ; sh:minCount 1 ; sh:class :Manager ]";
    assert_eq!(
        Example::new(a, NOTHING).polished(":x a :Person ; :boss :Person . :Person a :Manager ."),
        ":person a :Person ; :boss :manager . :manager a :Manager ."
    );
}

/// `:person :knows :person` is shorter, but fails only where cycles do.
#[test]
fn polish_does_not_trade_a_plain_failure_for_a_cycle() {
    let a = "sh:property [ sh:path :knows ; sh:class :Person ]";
    let b = "sh:property [ sh:path :knows ; sh:node :S ; sh:property [ sh:path :email ; sh:maxCount 1 ] ]";
    assert_eq!(
        Example::new(a, b).polished(":x a :Person ; :knows :y . :y a :Person ; :email 1, 2 ."),
        ":person a :Person ; :knows :person2 . :person2 a :Person ; :email \"a\", \"b\" ."
    );
}

#[test]
fn polish_folds_a_large_tree() {
    let a = "sh:property [ sh:path :knows ; sh:minCount 1 ; sh:class :Person ]";
    let link = |n: usize| format!(":n{n} a :Person ; :knows :n{} ; :noise {n} .", (n + 1) % 2000);
    let graph = ":x a :Person ; :knows :n0 .".to_owned() + &(0..2000).map(link).collect::<String>();
    assert_eq!(Example::new(a, NOTHING).polished(&graph), ":person a :Person ; :knows :person .");
}

#[test]
fn when_the_budget_ends_polish_keeps_the_witness_and_the_others_say_so() {
    let example = Example::new(ANYTHING, ONE_EMAIL);
    let (judge, question) = (example.judge(), &example.question);
    let witness = example.confirm(":x a :Person ; :email 1, 2, 3 .").unwrap();
    let spent = Budget::new(Some(std::time::Duration::ZERO), None);
    let polisher = Polisher::new(example.judge().into());
    assert_eq!(polisher.polish(question, witness.clone(), &spent).graph().triples.len(), 4);
    assert_eq!(repair(&judge, question, witness.graph(), &spent).unwrap_err(), Limit::Time);
    assert_eq!(search(&judge, question, 3, &spent).unwrap_err(), Limit::Time);
}

#[test]
fn repair_puts_values_in_order() {
    let a = "sh:property
        [ sh:path :a ; sh:minCount 1 ; sh:datatype xsd:integer ; sh:minInclusive 10 ; sh:lessThan :b ],
        [ sh:path :b ; sh:minCount 2 ; sh:lessThan :c ], [ sh:path :c ; sh:minCount 1 ]";
    let mended = Example::new(a, NOTHING).repaired(":x a :Person ; :a 10 ; :b 'a', :y ; :c :z .");
    assert_eq!(mended.unwrap(), ":person a :Person ; :a 10 ; :b 11, 12 ; :c 13 .");

    let equal = Example::new(
        "sh:property [ sh:path :a ; sh:lessThanOrEquals :b ]",
        "sh:property [ sh:path :a ; sh:lessThan :b ]",
    );
    assert_eq!(
        equal.repaired(":x a :Person ; :a 1 ; :b 2 .").unwrap(),
        ":person a :Person ; :a 1 ; :b 1 ."
    );
}

#[test]
fn two_terms_can_have_one_value() {
    let a = "sh:property [ sh:path :a ; sh:lessThanOrEquals :b ; sh:disjoint :b ; sh:datatype xsd:integer ],
        [ sh:path :b ; sh:datatype xsd:integer ]";
    let example = Example::new(a, "sh:property [ sh:path :a ; sh:lessThan :b ]");
    assert!(example.searched(3).is_some());
    assert!(example.repaired(":x a :Person ; :a 1 ; :b 2 .").is_some());
}

#[test]
fn repair_merges_and_splits_nodes_on_long_paths() {
    let at_most_one = "sh:property [ sh:path ( :p :q ) ; sh:maxCount 1 ]";
    let both = format!(
        "{at_most_one}, [ sh:path :p ; sh:minCount 2 ; sh:property [ sh:path :q ; sh:minCount 1 ] ]"
    );
    let tree = ":x a :Person ; :p :y, :z . :y :q :u . :z :q :v .";
    assert!(Example::new(&both, NOTHING).repaired(tree).is_some());
    assert!(Example::new(ANYTHING, at_most_one).repaired(&tree.replace(":v", ":u")).is_some());
    let equals = "sh:property [ sh:path ( :p :q ) ; sh:equals :r ; sh:minCount 1 ]";
    assert!(
        Example::new(equals, NOTHING)
            .repaired(":x a :Person ; :p :y ; :r :z . :y :q :u .")
            .is_some()
    );
}

#[test]
fn repair_changes_languages() {
    let unique = "sh:property [ sh:path :label ; sh:minCount 2 ; sh:uniqueLang true ; sh:datatype rdf:langString ]";
    assert!(
        Example::new(unique, NOTHING).repaired(":x a :Person ; :label 'a'@en, 'b'@en .").is_some()
    );
    assert!(
        Example::new(ANYTHING, unique).repaired(":x a :Person ; :label 'a'@en, 'b'@de .").is_some()
    );
}

#[test]
fn repair_gives_a_query_what_it_looks_for() {
    let a = "sh:property [ sh:path :boss ; sh:class :Manager ]";
    let b = sparql(
        "$this :boss ?boss ; :pay ?own . ?boss :pay ?other . FILTER (?own > ?other + 0 && ?own > 5)",
    );
    let typed = format!("{a}, [ sh:path :pay ; sh:datatype xsd:integer ]");
    assert!(
        Example::new(&typed, &b)
            .repaired(":x a :Person .")
            .unwrap()
            .contains(":manager a :Manager")
    );

    let numbered = sparql("FILTER (!REGEX(STR($this), '-[0-9]{4}$'))");
    assert!(Example::new(&numbered, NOTHING).repaired(":x a :Person .").is_some());
    let owned = sparql("FILTER NOT EXISTS { $this :owner/:name ?name }");
    assert!(Example::new(&owned, NOTHING).repaired(":x a :Person .").unwrap().contains(":name"));
    assert_eq!(Example::new(&b, &b).repaired(":x a :Person ."), None);
}

#[test]
fn the_search_grows_its_graphs_up_to_the_bound() {
    let ring = "sh:property [ sh:path :next ; sh:minCount 1 ; sh:maxCount 1 ; sh:class :Person ],
        [ sh:path [ sh:oneOrMorePath :next ] ; sh:minCount 4 ]";
    let example = Example::new(ring, NOTHING);
    assert_eq!(example.searched(3), None);
    assert_eq!(example.searched(4).unwrap().matches(":next").count(), 4);
}

#[test]
fn the_search_reads_cycles_as_each_semantics_does() {
    let mut example =
        Example::new("sh:property [ sh:path :knows ; sh:minCount 1 ; sh:node :S ]", NOTHING);
    for (recursion, has_model) in [
        (Recursion::WellFounded, false),
        (Recursion::KripkeKleene, false),
        (Recursion::Stable, false),
        (Recursion::Greatest, true),
        (Recursion::Supported, true),
        (Recursion::SupportedPartial, true),
    ] {
        example.semantics.recursion = recursion;
        let expected = has_model.then_some(":person a :Person ; :knows :person .");
        assert_eq!(example.searched(3).as_deref(), expected, "{recursion:?}");
    }
}
