//! The checker's reading of SHACL, held against the validator on finite graphs.
//!
//! The formulas are evaluated by their meaning alone, with nested fixed points for the priorities.

use fastrand::Rng;
use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use shapeproof::budget::Budget;
use shapeproof::certify::TheoryExpert;
use shapeproof::checker::terms::FilterSet;
use shapeproof::checker::{Encoding, Expert, Expr, Exprs, Prop, ThesisKind, laws};
use shapeproof::logic::Vocabulary;
use shapeproof::rdf::Graph;
use shapeproof::semantics::Truth;
use shapeproof::shapes::{Document, Subclass};
use shapeproof::terms::{Comparison, Filter, compare};
use shapeproof::validate::Validator;

use super::thesis;
use crate::case::{Case, DECIDED, Outcome, cases, check, conforms, fault, written};
use crate::random::{self, Fragment};

const GRAPHS_PER_CASE: usize = 3;
const HIGHEST_PRIORITY: u8 = 4;

/// A graph, and the value of each formula at each two of its terms.
struct Interpretation<'a> {
    exprs: &'a mut Exprs,
    nodes: Vec<Term>,
    triples: FxHashSet<(usize, NamedNode, usize)>,
    in_shapes: FxHashSet<(usize, usize)>,
    /// What the expert makes of each query.
    queries: FxHashMap<Prop, Prop>,
    /// Where each name holds, as far as the iteration has come.
    guesses: FxHashMap<Prop, Vec<bool>>,
    known: FxHashMap<(Prop, usize, usize), bool>,
}

impl<'a> Interpretation<'a> {
    fn new(exprs: &'a mut Exprs, triples: &[Triple], in_shapes: &[Subclass]) -> Self {
        let mut nodes = IndexSet::from([Term::from(random::iri("unmentioned"))]);
        for prop in all(exprs) {
            if let Expr::Filter(Filter::In(terms)) = &exprs[prop] {
                nodes.extend(terms.iter().cloned());
            }
        }
        let mut place = |term: Term| nodes.insert_full(term).0;
        let edge = |it: &Triple| {
            (place(it.subject.clone().into()), it.predicate.clone(), place(it.object.clone()))
        };
        let triples = triples.iter().map(edge).collect();
        let in_shapes =
            in_shapes.iter().map(|it| (place(it.0.clone().into()), place(it.1.clone().into())));
        let (in_shapes, (queries, guesses, known)) = (in_shapes.collect(), Default::default());
        Self {
            exprs,
            in_shapes,
            nodes: nodes.into_iter().collect(),
            triples,
            queries,
            guesses,
            known,
        }
    }

    /// Gives each name and its negation their values.
    fn settle(&mut self) {
        let is_name = |&it: &Prop| matches!(self.exprs[it], Expr::Name { .. } | Expr::Gate { .. });
        let signed = all(self.exprs).filter(is_name).flat_map(|it| [it, !it]);
        let defined: Vec<_> = signed.map(|it| (it, self.exprs.priority(it))).collect();
        self.iterate(&defined, HIGHEST_PRIORITY);
    }

    /// The greatest fixed point for an even priority, and the least for an odd one.
    fn iterate(&mut self, defined: &[(Prop, u8)], priority: u8) {
        let own: Vec<_> = defined.iter().filter(|it| it.1 == priority).map(|it| it.0).collect();
        let mut values = vec![vec![priority.is_multiple_of(2); self.nodes.len()]; own.len()];
        loop {
            self.guesses.extend(own.iter().copied().zip(values.clone()));
            self.known.clear();
            if priority > 0 {
                self.iterate(defined, priority - 1);
            }
            let next = Vec::from_iter(own.iter().map(|&prop| {
                let body = self.exprs.body(prop).unwrap();
                Vec::from_iter((0..self.nodes.len()).map(|y| self.holds(body, y, y)))
            }));
            if std::mem::replace(&mut values, next) == values {
                return;
            }
        }
    }

    fn holds(&mut self, prop: Prop, x: usize, y: usize) -> bool {
        let x = if self.exprs.is_unary(prop) { y } else { x };
        if let Some(guess) = self.guesses.get(&prop) {
            return guess[y];
        }
        if let Some(&known) = self.known.get(&(prop, x, y)) {
            return known;
        }
        let value = self.evaluate(prop, x, y);
        *self.known.entry((prop, x, y)).or_insert(value)
    }

    /// A negation is pushed inside, so that each sign has a fixed point of its own.
    fn evaluate(&mut self, prop: Prop, x: usize, y: usize) -> bool {
        let sign = prop.is_positive();
        let operand = |this: &mut Self, it: Prop, x, y| this.holds(it.signed(sign), x, y) == sign;
        let edges = |this: &Self| {
            Vec::from_iter(
                this.triples.iter().filter(|it| (it.0, it.2) == (x, y)).map(|it| it.1.clone()),
            )
        };
        sign == match self.exprs[prop].clone() {
            Expr::And(members) => members.into_iter().all(|it| operand(self, it, x, y)),
            Expr::Swap(inner) => operand(self, inner, y, x),
            Expr::AtLeast { count, along, such } => {
                let values = self.values(along, y).into_iter();
                values.filter(|&z| operand(self, such, y, z)).count() as u64 >= count
            }
            Expr::Reach { along, such } => {
                self.values(along, y).into_iter().any(|z| operand(self, such, y, z))
            }
            Expr::Instance(inner) => operand(self, inner, y, y),
            Expr::Opaque(..) => operand(self, self.queries[&prop.unsigned()], y, y),
            Expr::Same => x == y,
            Expr::Edge(predicate) => self.triples.contains(&(x, predicate, y)),
            Expr::EdgeOutside(allowed) => {
                edges(self).into_iter().any(|it| !allowed.contains(&self.exprs.edge(it)))
            }
            Expr::Subclass(_) => self.in_shapes.contains(&(x, y)),
            Expr::Then(first, rest) => {
                self.values(first, x).into_iter().any(|z| self.holds(rest, z, y))
            }
            Expr::Star(step) => {
                let (mut reached, mut next) = (IndexSet::from([x]), 0);
                while let Some(&node) = reached.get_index(next) {
                    reached.extend(self.values(step, node));
                    next += 1;
                }
                reached.contains(&y)
            }
            Expr::Filter(filter) => filter.accepts(self.nodes[y].as_ref()),
            Expr::Clash(path) => {
                let tags = self.values(path, y).into_iter().filter_map(|z| match &self.nodes[z] {
                    Term::Literal(it) => it.language().map(str::to_ascii_lowercase),
                    _ => None,
                });
                let tags: Vec<_> = tags.collect();
                FxHashSet::from_iter(&tags).len() < tags.len()
            }
            Expr::Disorder { lower, upper, is_strict } => {
                let wanted = if is_strict { Comparison::Less } else { Comparison::LessOrEqual };
                let (lower, upper) = (self.values(lower, y), self.values(upper, y));
                let is_in_order = |a: usize, b: usize| {
                    wanted.holds(compare(self.nodes[a].as_ref(), self.nodes[b].as_ref()))
                };
                lower.iter().any(|&a| upper.iter().any(|&b| !is_in_order(a, b)))
            }
            other => unreachable!("{other:?} has a guess, or is in certificates alone"),
        }
    }

    fn values(&mut self, path: Prop, x: usize) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&y| self.holds(path, x, y)).collect()
    }

    fn is_true(&mut self, clause: &[Prop]) -> bool {
        let size = self.nodes.len();
        let pairs =
            if clause.iter().all(|&it| self.exprs.is_unary(it)) { size } else { size * size };
        (0..pairs).all(|at| clause.iter().any(|&it| self.holds(it, at / size, at % size)))
    }
}

fn all(exprs: &Exprs) -> impl Iterator<Item = Prop> + use<> {
    (0..exprs.count() as u32).map(Prop::at)
}

/// The laws and definitions of each formula, and the laws between some pairs.
fn some_laws(exprs: &mut Exprs, rng: &mut Rng) -> Vec<Vec<Prop>> {
    let props: Vec<_> = all(exprs).collect();
    let mut found: Vec<_> = props.iter().flat_map(|&it| laws::of(exprs, it)).collect();
    for prop in props.iter().flat_map(|&it| [it, !it]) {
        found.extend(laws::unfold(exprs, prop).map(|body| vec![!prop, body]));
    }
    let mut pairs: Vec<_> =
        props.iter().flat_map(|&one| props.iter().map(move |&it| (one, it))).collect();
    pairs.retain(|&(one, _)| one != Prop::SAME || rng.u8(..8) == 0);
    rng.shuffle(&mut pairs);
    found.extend(
        pairs.into_iter().filter_map(|(one, other)| laws::between(exprs, one, other)).take(40),
    );
    found
}

/// The first document is compared with itself, so that both sides have the same subclasses.
fn holds_on(case: &Case, documents: &[Document], triples: &[Triple], rng: &mut Rng) -> Outcome {
    let (document, semantics, budget) = (&documents[0], &case.semantics, &Budget::default());
    let has_own = semantics.subclasses_in_shapes && documents[1].subclasses != document.subclasses;
    let pair = [document, if has_own { document } else { &documents[1] }];
    let encode = |kind| thesis(kind, &pair, semantics).encode(&[]).unwrap();
    let Encoding { mut exprs, shapes, premises, coherence, goals, queries } =
        encode(ThesisKind::Compatible);
    let translations = TheoryExpert::new(budget).translate(&Vec::from_iter(&queries), &mut exprs);
    let exact = |site: &shapeproof::checker::QuerySite<'_>| {
        let law = translations.iter().find(|it| it.implication[0] == site.atom)?;
        Some((site.atom, law.implication[1]))
    };
    let meanings: FxHashMap<_, _> = queries.iter().filter_map(exact).collect();
    if all(&exprs).any(|it| matches!(exprs[it], Expr::Opaque(..)) && !meanings.contains_key(&it)) {
        return Ok("something is opaque");
    }
    let laws = [some_laws(&mut exprs, rng), coherence].concat();
    let given = semantics
        .ontology
        .iter()
        .map(|it| Triple::new(it.0.clone(), rdfs::SUB_CLASS_OF, it.1.clone()));
    let whole: Vec<_> = triples.iter().cloned().chain(given).collect();
    let in_shapes: Vec<_> = semantics.own_subclasses(document).cloned().collect();
    let mut world = Interpretation::new(&mut exprs, &whole, &in_shapes);
    world.queries = meanings;
    world.settle();

    let (graph, mut outcome) = (Graph::from_iter(triples.iter().cloned()), "held");
    let validators = pair.map(|it| Validator::new(it, semantics));
    let complain = |kind, detail: String| fault(kind, format!("{}{detail}", written(triples)));
    for (id, shape) in document.ids().zip(&shapes[0]) {
        for node in 0..world.nodes.len() {
            let Ok(truth) = validators[0].truth(&graph, id, world.nodes[node].as_ref(), budget)
            else {
                continue;
            };
            let ours = [shape.certain, !shape.certain, shape.possible, !shape.possible];
            let (is_true, is_false) = (truth == Truth::True, truth == Truth::False);
            if ours.map(|it| world.holds(it, node, node))
                != [is_true, !is_true, !is_false, is_false]
            {
                return complain(
                    "a shape differs",
                    format!("{} at {}", document[id].node, world.nodes[node]),
                );
            }
            outcome =
                if truth == Truth::Undefined { "held with a shape undefined" } else { outcome };
        }
    }
    if let Some(law) = laws.iter().find(|it| !world.is_true(it)) {
        return complain(
            "a law fails",
            format!("{:?}", Vec::from_iter(law.iter().map(|&it| &world.exprs[it]))),
        );
    }
    if goals.iter().all(|it| world.is_true(&it.clause())) != conforms(&validators[1], &graph) {
        return complain("the goals differ from validity", String::new());
    }
    let keeps = Vocabulary::of_each(&pair, semantics)[0].outsider(&whole).is_none();
    let has_premises = premises.iter().all(|&[given, then]| world.is_true(&[!given, then]));
    if keeps && has_premises != conforms(&validators[0], &graph) {
        return complain("the premises differ from validity", String::new());
    }
    Ok(outcome)
}

fn reading_agrees(case: &Case) -> Outcome {
    let (rng, documents) = (&mut case.rng(), case.documents());
    let outcomes = (0..GRAPHS_PER_CASE)
        .map(|_| holds_on(case, &documents, &random::graph(rng, case.fragment), rng));
    Ok(outcomes.collect::<Result<Vec<_>, _>>()?.into_iter().max().unwrap())
}

#[test]
fn the_checker_reads_shapes_as_the_validator_does() {
    let fragments = [(25, Fragment::Alcio), (50, Fragment::Core), (10, Fragment::Trees)];
    let all = fragments.into_iter().flat_map(|(usual, fragment)| cases(usual, fragment, &DECIDED));
    check(all, reading_agrees).expect(&["held", "held with a shape undefined"]);
}

/// Terms at the edges of rounding, of time zones and of language ranges.
const TERMS: &str = r#":s :p :a, [], "", "a", "ab", "a"@en, "a"@en-gb, "a"@de, "a"@en-x-a, true, false,
    "1"^^xsd:boolean, "x"^^xsd:boolean, 0, 1, 2, 1.0, 0.1, 1.5, 1e0, 1e-1, "0.1"^^xsd:float, "1"^^xsd:int,
    "x"^^xsd:integer, 16777216, 16777217, "16777216"^^xsd:float, 16777217e0, "NaN"^^xsd:double,
    "INF"^^xsd:float, "2000-01-01"^^xsd:date, "2000-01-01Z"^^xsd:date, "2000-01-03"^^xsd:date,
    "2000-01-01T00:00:00"^^xsd:dateTime, "2000-01-01T10:00:00Z"^^xsd:dateTime,
    "2000-01-01T20:00:00Z"^^xsd:dateTimeStamp, "P1M"^^xsd:duration, "P30D"^^xsd:duration,
    "P32D"^^xsd:dayTimeDuration, "P1Y"^^xsd:yearMonthDuration, "a"^^:unknown ."#;

/// The filters are those of random documents, and ranges that end at the terms.
#[test]
fn the_checker_never_counts_too_few_terms() {
    let property = |case: &Case| {
        let (rng, documents) = (&mut case.rng(), case.documents());
        let encoding =
            thesis(ThesisKind::Implied, &[&documents[0], &documents[1]], &case.semantics)
                .encode(&[]);
        let Ok(Encoding { exprs, .. }) = encoding else { return Ok("no reading") };
        let terms: IndexSet<Term> =
            random::triples(TERMS).into_iter().map(|it| it.object).collect();
        let bounds = terms.iter().filter_map(|it| oxrdf::Literal::try_from(it.clone()).ok());
        let comparisons = [
            Comparison::Less,
            Comparison::LessOrEqual,
            Comparison::GreaterOrEqual,
            Comparison::Greater,
        ];
        let mut filters: Vec<_> =
            bounds.map(|it| Filter::Range(random::pick(rng, &comparisons), it)).collect();
        let own = all(&exprs).filter_map(|it| {
            if let Expr::Filter(it) = &exprs[it] { Some(it.clone()) } else { None }
        });
        let own: Vec<_> = own.collect();
        filters.extend(own.iter().cycle().take(filters.len()).cloned());
        for _ in 0..200 {
            let [met, failed] = [1..3, 0..3].map(|size| {
                Vec::from_iter((0..rng.usize(size)).map(|_| &filters[rng.usize(..filters.len())]))
            });
            let passes = |term: &&Term| {
                met.iter().all(|it| it.accepts(term.as_ref()))
                    && !failed.iter().any(|it| it.accepts(term.as_ref()))
            };
            let (passing, set) =
                (Vec::from_iter(terms.iter().filter(passes)), FilterSet { met, failed });
            if set.most().is_some_and(|most| most < passing.len() as u64) {
                return fault("too few terms", format!("{set:?} has {passing:?}"));
            }
        }
        Ok("held")
    };
    check(cases(60, Fragment::Everything, &DECIDED), property).expect(&["held"]);
}
