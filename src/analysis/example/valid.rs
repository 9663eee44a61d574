//! A valid graph in which every target has something to check.

use indexmap::IndexSet;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Gap;
use crate::analysis::check::forbidden_targets;
use crate::analysis::parts::{Element, Outline, VALID, conforms};
use crate::analysis::runner::Runner;
use crate::analysis::{
    ConfirmedGraph, Evidence, OnProgress, Satisfiability, Unknown, UnsupportedSemantics,
};
use crate::logic::{Condition, Question};
use crate::prover::{Answer, Reason, Settings, Stats};
use crate::shapes::{Document, Selector, Shape, ShapeId, Target};
use crate::witness::{Candidate, Judge};

/// For more targets than this, shrinking one graph for all takes too long.
const TARGETS_AT_ONCE: usize = 100;

/// Every valid graph has the target nodes. With more than this, the other pieces do without them.
const FEW_TARGET_NODES: usize = 16;

/// A valid graph with a focus node for each target, or the targets that stand in its way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The graph, if there is one.
    pub answer: Satisfiability,
    /// If not, the targets that have no focus node even on their own.
    pub gaps: Vec<Gap>,
    /// And then a valid graph with a focus node for each of the others, if there is one.
    pub partial: Option<Evidence>,
    /// The targets that the graph passes over, because one constraint plainly forbids their nodes.
    pub forbidden: Vec<Gap>,
    /// The work that it took.
    #[doc(hidden)]
    pub stats: Stats,
}

impl From<Satisfiability> for Example {
    fn from(answer: Satisfiability) -> Self {
        Self {
            answer,
            gaps: Vec::new(),
            partial: None,
            forbidden: Vec::new(),
            stats: Stats::default(),
        }
    }
}

/// A small valid graph with a focus node for each target, or else a node that conforms to `shape`.
pub fn example(
    document: &Document,
    shape: Option<ShapeId>,
    settings: &Settings,
    on_progress: OnProgress<'_>,
) -> Result<Example, UnsupportedSemantics> {
    let runner = Runner::new(settings, on_progress)?;
    let outline = Outline::new(document);
    let wishes = match shape {
        Some(shape) => vec![Wish { element: Element::Shape(shape), condition: conforms(shape) }],
        None => focus_nodes(&outline),
    };
    let attempt = |wishes: &[Wish]| match find(document, wishes, &runner) {
        Ok(Some(Evidence::Finite(mut graph))) => {
            graph.node = graph.node.filter(|_| shape.is_some());
            Satisfiability::Satisfiable(graph)
        }
        Ok(Some(Evidence::Infinite(graph))) => Satisfiability::SatisfiableInfinite(graph),
        Ok(None) => Satisfiability::Unsatisfiable,
        Err(reason) => Satisfiability::Unknown(Unknown::new(&reason, &[document])),
    };
    let mut example = Example::from(attempt(&wishes));
    let lacks_graph =
        matches!(example.answer, Satisfiability::Unsatisfiable | Satisfiability::Unknown(_));
    if lacks_graph && shape.is_none() && settings.budget.check().is_ok() {
        let granted = try_each(&mut example, &outline, &wishes, &runner);
        if let Some(gap) = example.gaps.iter().min_by_key(|gap| gap.reason.is_some()) {
            match &gap.reason {
                None => example.answer = Satisfiability::Unsatisfiable,
                // What was found of all the wishes together rests on those that are passed over.
                Some(why) if !example.forbidden.is_empty() => {
                    example.answer = Satisfiability::Unknown(why.clone())
                }
                Some(_) => {}
            }
            let partial = (!granted.is_empty()).then(|| find(document, &granted, &runner));
            example.partial = partial.and_then(|graph| graph.ok().flatten());
        } else if !example.forbidden.is_empty() {
            example.answer = attempt(&granted);
        }
    }
    Ok(Example { stats: runner.into_stats(), ..example })
}

/// A node that the graph should have, and the target or the shape that it is for.
#[derive(Clone, Copy)]
struct Wish {
    element: Element,
    condition: Condition,
}

/// One wish for each selector.
fn focus_nodes(outline: &Outline<'_>) -> Vec<Wish> {
    let mut selectors = FxHashSet::default();
    let wish = |(shape, index)| Wish {
        element: Element::Target(shape, index),
        condition: Condition::Selected(0, shape, index),
    };
    let is_new = |&(shape, index): &_| selectors.insert(outline.selector(shape, index));
    outline.targets().filter(is_new).map(wish).collect()
}

fn question(wishes: &[Wish]) -> Question {
    let nodes = wishes.iter().map(|wish| vec![wish.condition]).collect();
    Question { premise: VALID, nodes, ..Question::default() }
}

fn find(
    document: &Document,
    wishes: &[Wish],
    runner: &Runner<'_>,
) -> Result<Option<Evidence>, Reason> {
    if wishes.len() > TARGETS_AT_ONCE
        && let Some(graph) = piecewise(document, wishes, runner)
    {
        return Ok(Some(graph));
    }
    runner.with_session(runner.settings, &[document], |session| {
        Evidence::find(&question(wishes), session, &[document])
    })
}

/// Tries each wish alone. Returns those that can be granted, and gives the example the others.
fn try_each(
    example: &mut Example,
    outline: &Outline<'_>,
    wishes: &[Wish],
    runner: &Runner<'_>,
) -> Vec<Wish> {
    let answers =
        runner.run(&[outline.document], wishes, |session, &wish| session.ask(&question(&[wish])));
    let impossible = wishes.iter().zip(&answers).filter(|(_, it)| matches!(it, Answer::Impossible));
    let forbidden = forbidden_targets(outline, impossible.map(|(wish, _)| wish.element), runner);
    let mut granted = Vec::new();
    for (&wish, answer) in wishes.iter().zip(answers) {
        let gap = |reason| Gap::new(outline, wish.element, reason);
        match answer {
            Answer::Found(_) | Answer::Infinite(_) => granted.push(wish),
            Answer::Unknown(why) => example.gaps.push(gap(Some(why))),
            Answer::Impossible if forbidden.contains(&wish.element) => {
                example.forbidden.push(gap(None))
            }
            Answer::Impossible => example.gaps.push(gap(None)),
        }
    }
    granted
}

/// A graph for the target nodes and one for each other wish, side by side, if together they are valid.
fn piecewise(document: &Document, wishes: &[Wish], runner: &Runner<'_>) -> Option<Evidence> {
    let target_node = |wish: &Wish| match wish.element {
        Element::Target(shape, index) => node_of(&document[shape].targets[index]),
        _ => None,
    };
    let (of_nodes, others): (Vec<_>, Vec<_>) =
        wishes.iter().partition(|wish| target_node(wish).is_some());
    let find = |document, jobs: &[&[Wish]]| {
        runner.run(&[document], jobs, |session, wishes| {
            Evidence::find(&question(wishes), session, &[document])
        })
    };
    let mut pieces = find(document, &Vec::from_iter(of_nodes.chunks(usize::MAX)));
    let apart =
        (of_nodes.len() > FEW_TARGET_NODES).then(|| without_target_nodes(document, &others));
    let (source, own) = apart.as_ref().map_or((document, &others), |it| (&it.0, &it.1));
    pieces.extend(find(source, &Vec::from_iter(own.chunks(1))));

    let (mut nodes, mut triples) = (Vec::new(), IndexSet::new());
    let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
    for piece in pieces {
        let Ok(Some(Evidence::Finite(piece))) = piece else { return None };
        let mut own: FxHashMap<Term, usize> = FxHashMap::default();
        let mut rename = |term: Term| {
            let count = || *uses.entry(term.clone()).and_modify(|count| *count += 1).or_insert(1);
            numbered(*own.entry(term.clone()).or_insert_with(count), term, document)
        };
        nodes.push(rename(piece.node?));
        for Triple { subject, predicate, object } in piece.triples {
            let subject = NamedOrBlankNode::try_from(rename(subject.into())).ok()?;
            triples.insert(Triple::new(subject, predicate, rename(object)));
        }
    }
    let mut focus_nodes = nodes.into_iter().skip(usize::from(!of_nodes.is_empty()));
    let nodes = wishes.iter().map(|wish| target_node(wish).cloned().or_else(|| focus_nodes.next()));
    let nodes = nodes.collect::<Option<_>>()?;
    let whole = Candidate { triples: triples.into_iter().collect(), nodes };
    let Settings { semantics, budget, .. } = runner.settings;
    let witness = Judge::new(&[document], semantics).confirm(&question(wishes), whole, budget);
    Some(Evidence::Finite(ConfirmedGraph::new(&witness.ok()?, &[document])))
}

fn node_of(target: &Target) -> Option<&Term> {
    if let Selector::Node(node) = &target.selector { Some(node) } else { None }
}

/// The document with its node targets switched off, and wishes for its other targets.
fn without_target_nodes(document: &Document, wishes: &[Wish]) -> (Document, Vec<Wish>) {
    let (mut rest, mut places) = (document.clone(), FxHashMap::default());
    // Their names stay taken.
    let mut dormant = Shape { deactivated: true, ..Shape::new(BlankNode::new_unchecked("nodes")) };
    for shape in document.ids() {
        for (index, target) in std::mem::take(&mut rest[shape].targets).into_iter().enumerate() {
            places.insert(Element::Target(shape, index), rest[shape].targets.len());
            let holder = if node_of(&target).is_some() { &mut dormant } else { &mut rest[shape] };
            holder.targets.push(target);
        }
    }
    rest.push(dormant);
    let moved = |&Wish { element, .. }: &Wish| Wish {
        element,
        condition: Condition::Selected(0, element.shape(), places[&element]),
    };
    (rest, wishes.iter().map(moved).collect())
}

/// A node in the n-th piece that has it. Unless the document names it, it is another node there.
fn numbered(number: usize, term: Term, document: &Document) -> Term {
    match &term {
        _ if number == 1 => term,
        Term::NamedNode(iri) if document.graph.node(term.clone()).is_none() => {
            NamedNode::new_unchecked(format!("{}-{number}", iri.as_str())).into()
        }
        Term::BlankNode(blank) => {
            BlankNode::new_unchecked(format!("{}-{number}", blank.as_str())).into()
        }
        _ => term,
    }
}
