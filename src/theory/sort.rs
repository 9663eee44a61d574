//! The sorts of terms that have a text, and which of them some conditions allow.

use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term};

use super::demand::TermDemand;
use super::forms::{self, EXAMPLE, Forms};
use super::tags::Tags;
use crate::terms::datatype::{Datatype, XSD};
use crate::theory::strings::Region;

/// The datatypes tried when the conditions call for none.
const FAMILIAR: [&str; 5] = ["string", "integer", "date", "decimal", "boolean"];

pub enum TermSort {
    Iri,
    /// The well-formed literals of a known datatype.
    Known(&'static Datatype),
    /// The literals of a datatype that a condition names, and that takes any text.
    Named(NamedNode),
    Tagged(Tags),
    /// The literals of the endless datatypes that no condition names. They stand for ill-formed
    /// literals too, which meet and fail the same filters.
    Foreign,
}

/// What turns a text into a term.
pub enum Annotation {
    Iri,
    Datatype(NamedNode),
    Tag(String),
}

impl Annotation {
    /// It is `None` for a text that is no IRI.
    pub fn attach(&self, text: &str) -> Option<Term> {
        Some(match self {
            Self::Iri => NamedNode::new(text).ok()?.into(),
            Self::Datatype(datatype) => Literal::new_typed_literal(text, datatype.clone()).into(),
            Self::Tag(tag) => Literal::new_language_tagged_literal(text, tag).ok()?.into(),
        })
    }
}

/// Sorts, the plainest first, such that any term with a text that meets the conditions is in one,
/// or else has a text that endless terms in them have.
pub fn allowed(demand: &TermDemand) -> Vec<TermSort> {
    if demand.lengths.is_empty() {
        return Vec::new();
    }
    let required = demand.datatypes.iter().find(|(_, holds)| *holds).map(|&(it, _)| it);
    let needs_order = demand.ranges.iter().any(|range| range.holds);
    let needs_tag = demand.languages.iter().any(|(_, holds)| *holds);
    let is_free = required.is_none() && !needs_order && !needs_tag;
    let allows = |iri: &str| demand.datatypes.iter().all(|(it, holds)| (*it == iri) == *holds);
    let mut sorts = Vec::new();
    if demand.kinds.iri && is_free {
        sorts.push(TermSort::Iri);
    }
    if !demand.kinds.literal {
        return sorts;
    }
    if !needs_tag {
        let known: Vec<&Datatype> = match required {
            Some(datatype) => Datatype::named(datatype.as_str()).into_iter().collect(),
            None if needs_order => Datatype::all().iter().collect(),
            None => {
                FAMILIAR.iter().filter_map(|it| Datatype::named(&format!("{XSD}{it}"))).collect()
            }
        };
        sorts.extend(known.into_iter().filter(|it| allows(&it.iri())).map(TermSort::Known));
    }
    if !needs_order && allows(rdf::LANG_STRING.as_str()) {
        sorts.extend(Tags::meeting(&demand.languages).map(TermSort::Tagged));
    }
    if let Some(datatype) = required.filter(|_| !needs_order && !needs_tag)
        && allows(datatype.as_str())
        && *datatype != rdf::LANG_STRING
        && Datatype::named(datatype.as_str()).is_none()
    {
        sorts.push(TermSort::Named(datatype.clone()));
    }
    if is_free {
        sorts.push(TermSort::Foreign);
    }
    sorts
}

impl TermSort {
    pub fn forms(&self, demand: &TermDemand) -> Forms {
        match self {
            Self::Iri => forms::iris(),
            Self::Known(datatype) => forms::literals(datatype, &demand.ranges),
            Self::Named(_) | Self::Tagged(_) | Self::Foreign => forms::texts(Region::new()),
        }
    }

    /// Whether one text makes endless terms.
    pub fn is_endless(&self) -> bool {
        match self {
            Self::Tagged(tags) => tags.are_endless(),
            _ => matches!(self, Self::Foreign),
        }
    }

    /// Labels that meet the conditions. If the sort is endless, they are only some of them.
    pub fn labels<'a>(
        &'a self,
        demand: &'a TermDemand,
    ) -> Box<dyn Iterator<Item = Annotation> + 'a> {
        let only = |label| Box::new(std::iter::once(label));
        match self {
            Self::Iri => only(Annotation::Iri),
            Self::Known(datatype) => {
                only(Annotation::Datatype(NamedNode::new_unchecked(datatype.iri())))
            }
            Self::Named(datatype) => only(Annotation::Datatype(datatype.clone())),
            Self::Tagged(tags) => Box::new(tags.each(&demand.languages).map(Annotation::Tag)),
            Self::Foreign => {
                let fresh =
                    (1..).map(|n| NamedNode::new_unchecked(format!("{EXAMPLE}datatype{n}")));
                let unnamed = |it: &NamedNode| !demand.datatypes.contains(&(it, false));
                Box::new(fresh.filter(unnamed).map(Annotation::Datatype))
            }
        }
    }
}
