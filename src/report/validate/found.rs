//! What the data has in place of what a constraint asks for, as the end of a sentence.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, Term};

use crate::analysis::phrase::count;
use crate::rdf::Prefixes;
use crate::shapes::{Component, Document, ShapeId};
use crate::terms::value::Value;
use crate::terms::{Filter, can_compare, compare, is_well_formed};
use crate::validate::{Particulars, representative};

/// The most characters of a literal that a sentence quotes.
const CHARACTERS_SHOWN: usize = 120;
/// A longer list is not searched for a term that looks like the value.
const LONGEST_LIST_SEARCHED: usize = 250;

/// Names the terms of one run.
#[derive(Clone, Copy)]
pub struct Namer<'a> {
    pub document: &'a Document,
    pub prefixes: &'a Prefixes,
}

impl Namer<'_> {
    /// A long literal is cut short.
    pub fn term(self, term: &Term) -> String {
        if let Term::Literal(literal) = term
            && let Some((end, _)) = literal.value().char_indices().nth(CHARACTERS_SHOWN)
        {
            return Literal::from(format!("{}…", &literal.value()[..end])).to_string();
        }
        self.prefixes.term(term)
    }

    /// A member of a list of shapes goes by its name, or else by its number.
    pub fn member(self, members: &[ShapeId], place: usize) -> String {
        match &self.document[members[place]].node {
            node if node.is_named_node() => self.prefixes.term(node.as_ref()),
            _ => format!("member {}", place + 1),
        }
    }

    /// `None` if the constraint and the value say it all.
    pub fn found(
        self,
        component: &Component,
        value: Option<&Term>,
        particulars: Option<&Particulars>,
    ) -> Option<String> {
        let is_list = matches!(component, Component::Or(_));
        let component = representative(component, self.document);
        match (component, particulars) {
            (Component::Filter(Filter::Datatype(_)), _) if is_list => match value? {
                Term::Literal(literal) if !is_well_formed(literal.as_ref()) => {
                    Some("its text is ill-formed".into())
                }
                Term::Literal(literal) => {
                    Some(format!("its datatype is {}", self.prefixes.term(literal.datatype())))
                }
                resource => Some(format!("it is {}", kind(resource))),
            },
            (Component::Filter(filter), _) => self.against_filter(filter, value?),
            (Component::Xone(members), Some(Particulars::Members(matched))) => {
                let names = matched.iter().map(|&place| self.member(members, place));
                Some(format!("it conforms to {}", in_full(names.collect())))
            }
            (_, Some(Particulars::Terms { first, total })) => {
                self.among_terms(component, value, first, *total)
            }
            _ => None,
        }
    }

    fn among_terms(
        self,
        component: &Component,
        value: Option<&Term>,
        first: &[Term],
        total: usize,
    ) -> Option<String> {
        let more = (total > first.len()).then(|| format!("{} more", total - first.len()));
        let terms = in_full(first.iter().map(|term| self.term(term)).chain(more).collect());
        Some(match component {
            Component::Class(_) if value?.is_literal() => "it is a literal".into(),
            Component::Class(_) if total == 0 => "it has no rdf:type".into(),
            Component::Class(_) if total == 1 => format!("its type is {terms}"),
            Component::Class(_) => format!("its types are {terms}"),
            Component::LessThan(_) | Component::LessThanOrEquals(_) => {
                let why = self.unordered(value?, first.first()?).map(|why| format!(", and {why}"));
                format!("one is {terms}{}", why.unwrap_or_default())
            }
            Component::HasValue(_) if total == 0 => return None,
            Component::UniqueLang => terms,
            _ if total == 0 => "it has none".into(),
            _ => format!("it has {terms}"),
        })
    }

    fn against_filter(self, filter: &Filter, value: &Term) -> Option<String> {
        let kind = || Some(format!("it is {}", kind(value)));
        match (filter, value) {
            (Filter::Kind(_), _) => kind(),
            (Filter::Range(_, bound), _) => self.unordered(value, &bound.clone().into()),
            (Filter::In(terms), _) if terms.len() <= LONGEST_LIST_SEARCHED => {
                let twin = terms.iter().find(|term| look_alike(term, value))?;
                Some(format!("the list has {}, which is another term", self.term(twin)))
            }
            (
                Filter::MinLength(_) | Filter::MaxLength(_) | Filter::Pattern(_),
                Term::BlankNode(_),
            ) => kind(),
            (Filter::MinLength(_) | Filter::MaxLength(_), _) => {
                Some(format!("it has {}", count(text(value)?.chars().count() as u64, "character")))
            }
            (Filter::Datatype(wanted), Term::Literal(literal)) => {
                let found = self.prefixes.term(literal.datatype());
                Some(if literal.language().is_some() {
                    format!("it has a language tag, so its datatype is {found}")
                } else if literal.datatype() != *wanted {
                    format!("its datatype is {found}")
                } else if lacks_only_a_zone(literal) {
                    "it has no time zone".into()
                } else {
                    "it has that datatype, but its text is ill-formed".into()
                })
            }
            (Filter::LanguageIn(_) | Filter::Language(_), Term::Literal(literal)) => {
                literal.language().is_none().then(|| "it has no language tag".into())
            }
            (Filter::Datatype(_) | Filter::LanguageIn(_) | Filter::Language(_), _) => kind(),
            _ => None,
        }
    }

    /// Why neither of two terms is less than the other, nor are they equal.
    fn unordered(self, a: &Term, b: &Term) -> Option<String> {
        if compare(a.as_ref(), b.as_ref()).is_some() {
            return None;
        }
        let (Term::Literal(x), Term::Literal(y)) = (a, b) else {
            return Some(format!("{} has no order", kind(if a.is_literal() { b } else { a })));
        };
        let [of_a, of_b] = [x, y].map(|it| self.prefixes.term(it.datatype()));
        if !can_compare(x.datatype(), y.datatype()) {
            return Some(format!("{of_a} cannot be compared with {of_b}"));
        }
        Some(match [a, b].map(|term| Value::of_term(term.as_ref())) {
            [None, _] => format!("{} is ill-formed", self.term(a)),
            [_, None] => format!("{} is ill-formed", self.term(b)),
            [Some(Value::Moment(moment)), _] => format!(
                "{} has no time zone, and the order of the two depends on it",
                self.term(if moment.zoned { b } else { a })
            ),
            [Some(Value::Duration(_)), _] => "their order depends on the lengths of months".into(),
            _ => "NaN has no order".into(),
        })
    }
}

fn kind(term: &Term) -> &'static str {
    match term {
        Term::NamedNode(_) => "an IRI",
        Term::BlankNode(_) => "a blank node",
        Term::Literal(_) => "a literal",
    }
}

fn text(term: &Term) -> Option<&str> {
    match term {
        Term::NamedNode(iri) => Some(iri.as_str()),
        Term::BlankNode(_) => None,
        Term::Literal(literal) => Some(literal.value()),
    }
}

/// Whether two terms have the same text, but for case and outer blanks, or the same value.
fn look_alike(a: &Term, b: &Term) -> bool {
    text(a).zip(text(b)).is_some_and(|(a, b)| a.trim().eq_ignore_ascii_case(b.trim()))
        || compare(a.as_ref(), b.as_ref()).is_some_and(|order| order.is_eq())
}

fn lacks_only_a_zone(literal: &Literal) -> bool {
    literal.datatype() == xsd::DATE_TIME_STAMP
        && is_well_formed(LiteralRef::new_typed_literal(literal.value(), xsd::DATE_TIME))
}

/// `a, b and c`, however many there are.
fn in_full(mut names: Vec<String>) -> String {
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}
