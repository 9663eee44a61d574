//! What is well-formed and can be met, and still does not do what its author must have meant.
//!
//! Each rule is a function from the outline of a document to its [`Defect`]s. Most are read off the
//! text. Where a rule is about meaning, it asks the prover or the validator.

mod company;
mod misspelt;
mod misused;
mod overruled;
mod undeclared;
mod unions;
mod unused;

use crate::analysis::parts::{Element, Key, Outline};
use crate::analysis::runner::Runner;
use crate::analysis::{Label, Subject};
use crate::prover::Reason;
use crate::rdf::Statement;
use crate::shapes::ShapeId;

use super::written::WrittenShapes;
use super::{Allegation, Rule};

/// What one of these rules has found.
pub(super) struct Defect {
    pub allegation: Allegation,
    /// The places besides the main one.
    pub related: Vec<Label>,
    /// The likely repair.
    pub help: String,
    /// It is not worth a word while a graver finding blames one of these constraints or shapes.
    pub unless_blamed: Vec<Element>,
    /// Why it is not known to be one.
    pub doubt: Option<Reason>,
}

/// The defects of those rules that pass `applies`.
pub(super) fn defects(
    outline: &Outline<'_>,
    written: &WrittenShapes<'_>,
    runner: &Runner<'_>,
    applies: impl Fn(Rule) -> bool,
) -> Vec<Defect> {
    let semantics = &runner.settings.semantics;
    let company = company::Company::new(outline, semantics);
    let rules: [(Rule, &dyn Fn() -> Vec<Defect>); 10] = [
        (Rule::MisspeltTerm, &|| misspelt::terms(outline, written)),
        (Rule::MisusedTerm, &|| misused::terms(outline, written, semantics)),
        (Rule::UndeclaredTerm, &|| undeclared::terms(outline, semantics)),
        (Rule::UnusedMessage, &|| unused::messages(outline, written)),
        (Rule::UnusedSeverity, &|| unused::severities(outline)),
        (Rule::UnusedShape, &|| unused::shapes(outline, written)),
        (Rule::SubclassOfShape, &|| unused::inheritance(outline, written)),
        (Rule::MisleadingUnion, &|| unions::unions(outline, &company, runner)),
        (Rule::OverruledConstraint, &|| overruled::bounds(outline, &company)),
        (Rule::OverruledConstraint, &|| overruled::counts_of_nothing(outline, &company, runner)),
    ];
    rules.into_iter().filter(|(rule, _)| applies(*rule)).flat_map(|(_, find)| find()).collect()
}

impl Defect {
    fn new(rule: Rule, subject: Subject, label: Label, key: Key, words: [String; 2]) -> Self {
        let [message, help] = words;
        let allegation = Allegation { rule, subject, message, doubt: None, label, key };
        Self { allegation, related: Vec::new(), help, unless_blamed: Vec::new(), doubt: None }
    }

    /// A defect of a target, a shape or a constraint. `words` are the message and the repair.
    fn of(rule: Rule, outline: &Outline<'_>, element: Element, words: [String; 2]) -> Self {
        let key = Key::new(rule.name()).element(outline, element);
        Self::new(rule, outline.subject(element.shape()), outline.label(element), key, words)
    }

    /// A defect of the value that a shape gives to a parameter, if it gives one.
    fn of_parameter(
        rule: Rule,
        outline: &Outline<'_>,
        (shape, name): (ShapeId, &str),
        words: [String; 2],
    ) -> Option<Self> {
        let key = Key::new(rule.name()).place(outline, shape).text(name);
        let label = outline.parameter_label(shape, name)?;
        Some(Self::new(rule, outline.subject(shape), label, key, words))
    }

    /// A defect of a triple, which is known by an `iri` in it.
    fn of_statement(
        rule: Rule,
        outline: &Outline<'_>,
        written: &WrittenShapes<'_>,
        (at, iri): (&Statement, &str),
        words: [String; 2],
    ) -> Self {
        let (shape, key) = (written.shape_around(at), Key::new(rule.name()).text(iri));
        let label = Label::new(&written.graph.location(at), written.show(at));
        let subject = shape.map(|shape| outline.subject(shape)).unwrap_or_default();
        Self::new(rule, subject, label, shape.map_or(key, |it| key.place(outline, it)), words)
    }

    fn beside(self, related: impl IntoIterator<Item = Label>) -> Self {
        Self { related: related.into_iter().collect(), ..self }
    }

    /// One of several defects of the same element, told apart by a text.
    fn keyed_by(mut self, text: &str) -> Self {
        self.allegation.key = self.allegation.key.text(text);
        self
    }
}
