//! Results and their causes, in sentences.

use std::cell::OnceCell;

use oxrdf::{Literal, Term};

use super::ValidationView;
use super::found::Namer;
use crate::analysis::phrase::count;
use crate::shapes::{Component, ConstraintId, Document, Path, ShapeId};
use crate::terms::{Comparison, Filter};
use crate::validate::{Cause, CauseId, Particulars, ValidationResult};

/// How many results of a constraint get a long chain of causes. The others get the next cause and
/// the last.
pub const RESULTS_IN_FULL: usize = 10;
/// The most causes in a long chain besides the last, and the most nodes that a cycle shows.
const STEPS_SHOWN: usize = 8;
/// The most members of a union whose causes are shown.
const MEMBERS_SHOWN: usize = 12;
/// How many unions within each other show the cause for each member, in a long explanation.
const UNIONS_OPENED: usize = 2;

/// What all the sentences about one constraint share.
struct Phrases {
    path: Option<String>,
    /// What is wrong with a value, or with the values together.
    fault: String,
}

/// Puts the results of one run into words.
pub struct Wording<'a> {
    run: &'a ValidationView<'a>,
    namer: Namer<'a>,
    /// By shape and constraint.
    phrases: Vec<Vec<OnceCell<Phrases>>>,
}

impl<'a> Wording<'a> {
    pub fn new(run: &'a ValidationView<'a>) -> Self {
        let shapes = run.document.shapes.iter();
        let cells = shapes.map(|shape| shape.constraints.iter().map(|_| OnceCell::new()).collect());
        let namer = Namer { document: run.document, prefixes: run.prefixes };
        Self { run, namer, phrases: cells.collect() }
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
        let particulars = result.particulars.as_deref();
        self.sentence(*constraint, own_path, value.as_deref(), *undefined, particulars)
    }

    fn cause(&self, cause: &Cause) -> String {
        let particulars = cause.particulars.as_deref();
        let own_path = match particulars {
            Some(Particulars::Own { path, .. }) => path.as_deref(),
            _ => None,
        };
        let value = cause.value.as_deref();
        self.sentence(cause.constraint, own_path, value, cause.undefined, particulars)
    }

    /// One line for each cause, from the next one down to a failing value or to a cycle. Each member
    /// of a union has lines of its own.
    pub fn explanation(&self, result: &ValidationResult, in_full: bool) -> Vec<String> {
        let (steps, unions) = if in_full { (STEPS_SHOWN, UNIONS_OPENED) } else { (1, 1) };
        match self.branches(result.constraint, &result.causes, unions) {
            Some(lines) => lines,
            None => {
                result.causes.first().map_or_else(Vec::new, |&it| self.chain(it, steps, unions))
            }
        }
    }

    /// The lines for each of several causes that a constraint needs in order to fail.
    fn branches(&self, id: ConstraintId, causes: &[CauseId], unions: usize) -> Option<Vec<String>> {
        let (report, unions) = (self.run.report, unions.checked_sub(1)?);
        let members: &[ShapeId] = match &self.run.document[id].component {
            _ if causes.len() < 2 => return None,
            Component::Or(members) | Component::Xone(members) => members,
            Component::QualifiedMinCount(..) => &[],
            _ => return None,
        };
        let mut lines = Vec::new();
        for &cause in causes.iter().take(MEMBERS_SHOWN) {
            let place = members.iter().position(|&member| member == report[cause].shape);
            let mut chain = self.chain(cause, 1, unions);
            if let Some(place) = place {
                chain[0] = format!("not {}, {}", self.namer.member(members, place), chain[0]);
            }
            chain[1..].iter_mut().for_each(|line| line.insert_str(0, "  "));
            lines.push((place, chain));
        }
        lines.sort_by_key(|(place, _)| *place);
        let more =
            (causes.len() > lines.len()).then(|| format!("… {} more", causes.len() - lines.len()));
        Some(lines.into_iter().flat_map(|(_, chain)| chain).chain(more).collect())
    }

    /// The first `most` of a cause's main causes and the last, or those down to a union.
    fn chain(&self, first: CauseId, most: usize, unions: usize) -> Vec<String> {
        let report = self.run.report;
        let line =
            |cause: &Cause| format!("because at {}: {}", self.term(&cause.node), self.cause(cause));
        let (root, distance) = report.root(first);
        let shown = if distance <= most + 1 { distance } else { most };
        let mut lines = Vec::new();
        for cause in report.main_causes(first).take(shown).map(|id| &report[id]) {
            lines.push(line(cause));
            if let Some(branches) = self.branches(cause.constraint, &cause.causes, unions) {
                return [lines, branches].concat();
            }
        }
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
        particulars: Option<&Particulars>,
    ) -> String {
        let ValidationView { document, prefixes, .. } = self.run;
        let component = &document[id].component;
        let Phrases { path, fault } = self.phrases[id.shape.0 as usize][id.index as usize]
            .get_or_init(|| Phrases {
                path: document[id.shape].path.as_ref().map(|path| path.display(prefixes)),
                fault: fault(component, document),
            });
        let found = self.namer.found(component, value, particulars);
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
        let sentence = match (component, path, value) {
            (Component::Equals(other), Some(path), Some(value)) => {
                let other = prefixes.term(other);
                let is_other = particulars == Some(&Particulars::Side { is_other: true });
                let side = if is_other { &other } else { path };
                format!("only one of {path} and {other} has the value {value}: {side}")
            }
            (_, Some(path), Some(value)) => format!("{path} has the value {value}, which {fault}"),
            (_, Some(subject), None) => format!("{subject} {fault}"),
            (_, None, Some(subject)) => format!("{subject} {fault}"),
            (Component::HasValue(term), None, None) => format!("it is not {}", self.term(term)),
            (_, None, None) => format!("it {fault}"),
        };
        // Without a path, the one value is the node that the line begins with.
        match found.filter(|_| path.is_some() || !matches!(component, Component::HasValue(_))) {
            Some(found) => format!("{sentence}: {found}"),
            None => sentence,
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

    pub fn term(&self, term: &Term) -> String {
        self.namer.term(term)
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

/// A message, whose line breaks are there for the sake of the document's layout.
pub fn one_line(message: &Literal) -> String {
    message.value().trim().lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// The rest of a sentence whose subject is a value, or the path if no one value is to blame.
fn fault(component: &Component, document: &Document) -> String {
    let written = component.display(document);
    let operand = written.split_once(' ').map_or("", |(_, operand)| operand);
    let values = |number: u64| count(number, "value");
    let conforming = |shape: ShapeId| {
        Component::Node(shape).display(document).replace("sh:node", "conforming to")
    };
    match component.shorthand(document).map(|it| it.parameter.as_str()) {
        Some("class") => return format!("is an instance of none of {operand}"),
        Some("datatype") => return format!("has none of the datatypes {operand}"),
        Some("rootClass") => return format!("does not reach {operand} by rdfs:subClassOf*"),
        Some("singleLine") => return "has a line break".into(),
        Some("closed") => return "none of the node's types allows".into(),
        _ => {}
    }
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
