//! Results and their causes, in sentences.

use std::cell::OnceCell;

use oxrdf::{Literal, Term};

use super::ValidationView;
use crate::analysis::phrase::count;
use crate::shapes::{Component, ConstraintId, Document, Path, ShapeId};
use crate::terms::{Comparison, Filter};
use crate::validate::{Cause, CauseId, ValidationResult};

/// How many results of a constraint get a long chain of causes. The others get the next cause and
/// the last.
pub const RESULTS_IN_FULL: usize = 10;
/// The most causes in a long chain besides the last, and the most nodes that a cycle shows.
const STEPS_SHOWN: usize = 8;
/// The most characters of a literal that a sentence quotes.
const CHARACTERS_SHOWN: usize = 120;

/// What all the sentences about one constraint share.
struct Phrases {
    path: Option<String>,
    /// What is wrong with a value, or with the values together.
    fault: String,
}

/// Puts the results of one run into words.
pub struct Wording<'a> {
    run: &'a ValidationView<'a>,
    /// By shape and constraint.
    phrases: Vec<Vec<OnceCell<Phrases>>>,
}

impl<'a> Wording<'a> {
    pub fn new(run: &'a ValidationView<'a>) -> Self {
        let shapes = run.document.shapes.iter();
        let cells = shapes.map(|shape| shape.constraints.iter().map(|_| OnceCell::new()).collect());
        Self { run, phrases: cells.collect() }
    }

    /// [`own_message`], or else [`Self::description`].
    pub fn message(&self, result: &ValidationResult) -> String {
        own_message(result).map_or_else(|| self.description(result), |it| it.value().into())
    }

    /// What is wrong at the focus node.
    pub fn description(&self, result: &ValidationResult) -> String {
        let ValidationResult { constraint, value, undefined, .. } = result;
        let document = self.run.document;
        if result.paradox {
            let constraint = document[*constraint].component.display(document);
            return format!("{constraint} can be neither true nor false, so there is no model");
        }
        // `sh:closed` and queries name a path of their own.
        let path = result.path.as_deref();
        let own_path = path.filter(|_| path != document[constraint.shape].path.as_ref());
        self.sentence(*constraint, own_path, value.as_deref(), *undefined)
    }

    fn cause(&self, cause: &Cause) -> String {
        self.sentence(cause.constraint, None, cause.value.as_deref(), cause.undefined)
    }

    /// One line for each cause, from the next one down to a failing value or to a cycle.
    pub fn explanation(&self, result: &ValidationResult, in_full: bool) -> Vec<String> {
        let (report, Some(&first)) = (self.run.report, result.causes.first()) else {
            return Vec::new();
        };
        let line =
            |cause: &Cause| format!("because at {}: {}", self.term(&cause.node), self.cause(cause));
        let (root, distance) = report.root(first);
        let most = if in_full { STEPS_SHOWN } else { 1 };
        let shown = if distance <= most + 1 { distance } else { most };
        let mut lines: Vec<_> =
            report.main_causes(first).take(shown).map(|id| line(&report[id])).collect();
        lines.extend((shown < distance).then(|| format!("… {} more steps", distance - shown)));
        lines.push(line(&report[root]));
        if !report[root].causes.is_empty() {
            let how = match report[root].undefined {
                false => "only supported by",
                true if self.has_one_model() => "undefined, as it depends on",
                true => "it depends on",
            };
            lines.push(format!("{how} the cycle {}", self.cycle(root)));
        }
        lines
    }

    /// `a → b → a`. Several shapes at one node make one step.
    fn cycle(&self, start: CauseId) -> String {
        let report = self.run.report;
        let mut others = report.main_causes(start).skip(1).take_while(|&id| id != start);
        let first = &*report[start].node;
        let mut nodes = vec![first];
        nodes.extend(others.by_ref().take(STEPS_SHOWN - 1).map(|id| &*report[id].node));
        nodes.dedup();
        let is_cut = others.next().is_some();
        if !is_cut && nodes.len() > 1 && nodes.last() == Some(&first) {
            nodes.pop();
        }
        let names = nodes.into_iter().map(|node| self.term(node));
        let names = names.chain(is_cut.then(|| "…".into())).chain([self.term(first)]);
        names.collect::<Vec<_>>().join(" → ")
    }

    fn sentence(
        &self,
        id: ConstraintId,
        own_path: Option<&Path>,
        value: Option<&Term>,
        undefined: bool,
    ) -> String {
        let ValidationView { document, prefixes, .. } = self.run;
        let component = &document[id].component;
        let Phrases { path, fault } = self.phrases[id.shape.0 as usize][id.index as usize]
            .get_or_init(|| Phrases {
                path: document[id.shape].path.as_ref().map(|path| path.display(prefixes)),
                fault: fault(component, document),
            });
        let own_path = own_path.map(|path| path.display(prefixes));
        let (path, value) = (own_path.as_ref().or(path.as_ref()), value.map(|it| self.term(it)));
        if undefined {
            let subject = match (path, value) {
                (Some(path), Some(value)) => format!(" for the value {value} of {path}"),
                (Some(path), None) => format!(" for {path}"),
                (None, _) => String::new(),
            };
            return format!("{} {}{subject}", component.display(document), self.is_open());
        }
        match (component, path, value) {
            (Component::Equals(other), Some(path), Some(value)) => {
                format!("only one of {path} and {} has the value {value}", prefixes.term(other))
            }
            (_, Some(path), Some(value)) => format!("{path} has the value {value}, which {fault}"),
            (_, Some(subject), None) => format!("{subject} {fault}"),
            (_, None, Some(subject)) => format!("{subject} {fault}"),
            (Component::HasValue(term), None, None) => format!("it is not {}", self.term(term)),
            (_, None, None) => format!("it {fault}"),
        }
    }

    fn has_one_model(&self) -> bool {
        self.run.semantics.recursion.has_one_model()
    }

    /// What it means that the semantics forces no value on a constraint that is reported.
    fn is_open(&self) -> &'static str {
        match self.run.semantics.cautious {
            _ if self.has_one_model() => "is undefined",
            true => "is not true in every model",
            false => "is not forced to be true",
        }
    }

    /// A long literal is cut short.
    pub fn term(&self, term: &Term) -> String {
        if let Term::Literal(literal) = term
            && let Some((end, _)) = literal.value().char_indices().nth(CHARACTERS_SHOWN)
        {
            return Literal::from(format!("{}…", &literal.value()[..end])).to_string();
        }
        self.run.prefixes.term(term)
    }

    /// Unlike [`Document::shape_name`], it tells a blank shape from its owner.
    pub fn shape(&self, shape: ShapeId) -> String {
        self.run.prefixes.term(self.run.document[shape].node.as_ref())
    }
}

/// The document's message, in English if there is a choice.
pub fn own_message(result: &ValidationResult) -> Option<&Literal> {
    let is_english = |tag: &str| tag.split('-').next() == Some("en");
    let mut messages = result.messages.iter();
    messages.find(|it| it.language().is_none_or(is_english)).or(result.messages.first())
}

/// The rest of a sentence whose subject is a value, or the path if no one value is to blame.
fn fault(component: &Component, document: &Document) -> String {
    let written = component.display(document);
    let operand = written.split_once(' ').map_or("", |(_, operand)| operand);
    let values = |number: u64| count(number, "value");
    let conforming = |shape: ShapeId| {
        Component::Node(shape).display(document).replace("sh:node", "conforming to")
    };
    match component {
        Component::Class(_) => format!("is not an instance of {operand}"),
        Component::Filter(Filter::Kind(_)) => format!("is not of the kind {operand}"),
        Component::Filter(Filter::Datatype(_)) => format!("is not a valid {operand}"),
        Component::Filter(Filter::Range(comparison, _)) => match comparison {
            Comparison::Less => format!("is not less than {operand}"),
            Comparison::LessOrEqual => format!("is not at most {operand}"),
            Comparison::GreaterOrEqual => format!("is not at least {operand}"),
            Comparison::Greater => format!("is not greater than {operand}"),
        },
        Component::Filter(Filter::MinLength(_)) => {
            format!("does not have a length of at least {operand}")
        }
        Component::Filter(Filter::MaxLength(_)) => {
            format!("does not have a length of at most {operand}")
        }
        Component::Filter(Filter::Pattern(_)) => format!("does not match {operand}"),
        Component::Filter(Filter::LanguageIn(_) | Filter::Language(_)) => {
            format!("is in none of the languages {operand}")
        }
        Component::Filter(Filter::In(_)) => format!("is not one of {operand}"),
        Component::MinCount(1) => "has no value".into(),
        Component::MinCount(least) => format!("has fewer than {}", values(*least)),
        Component::MaxCount(0) => "may have no value".into(),
        Component::MaxCount(most) => format!("has more than {}", values(*most)),
        Component::UniqueLang => "has several values in one language".into(),
        Component::Equals(_) => format!("breaks sh:equals {operand}"),
        Component::Disjoint(_) => format!("is also a value of {operand}"),
        Component::LessThan(_) => format!("is not less than every value of {operand}"),
        Component::LessThanOrEquals(_) => format!("is not at most every value of {operand}"),
        Component::Not(_) => format!("must not conform to {operand}"),
        Component::And(_) => format!("does not conform to all of {operand}"),
        Component::Or(_) => format!("conforms to none of {operand}"),
        Component::Xone(_) => format!("does not conform to exactly one of {operand}"),
        Component::Node(_) | Component::Property(_) => format!("does not conform to {operand}"),
        Component::QualifiedMinCount(counted, 1) => {
            format!("has no value {}", conforming(counted.shape))
        }
        Component::QualifiedMinCount(counted, least) => {
            format!("has fewer than {} {}", values(*least), conforming(counted.shape))
        }
        Component::QualifiedMaxCount(counted, 0) => {
            format!("may have no value {}", conforming(counted.shape))
        }
        Component::QualifiedMaxCount(counted, most) => {
            format!("has more than {} {}", values(*most), conforming(counted.shape))
        }
        Component::Closed(_) => "is not allowed by sh:closed".into(),
        Component::HasValue(_) => format!("lacks the value {operand}"),
        Component::Opaque(_) => format!("does not meet {}", written.trim_end_matches(" …")),
    }
}
