//! An edit of a constraint in plain words.

use super::library;
use crate::analysis::parts::Outline;
use crate::analysis::parts::phrase::{self, count, enumeration};
use crate::shapes::{Component, ConstraintId, Document, Qualified, Selector};
use crate::terms::{Comparison, Filter, Kinds};

/// A constraint in its document.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub outline: &'a Outline<'a>,
    pub id: ConstraintId,
}

/// What a constraint asks of whom.
enum Predication {
    /// Of each value, or of the node itself.
    OfEach(String),
    /// Of the values together.
    OfAll(String),
}

impl<'a> Written<'a> {
    pub fn component(self) -> &'a Component {
        self.outline.component(self.id)
    }

    fn document(self) -> &'a Document {
        self.outline.document
    }

    fn path(self) -> Option<String> {
        Some(self.outline.path(self.id.shape)?.display(&self.document().prefixes))
    }

    pub fn text(self) -> String {
        phrase::constraint(self.document(), self.component())
    }

    /// The path, or whoever stands in for it on a node shape.
    fn whole(self) -> String {
        self.path().unwrap_or_else(|| "the node".into())
    }

    /// Like [`Self::whole`], with "each" or "a". The name of a shape seldom says that its only
    /// target is the ends of a predicate, so that is spelt out.
    fn whole_as(self, determiner: &str) -> String {
        let (document, shape) = (self.document(), self.id.shape);
        let is_alone = self.path().is_none() && self.outline.parents(shape).is_empty();
        let (end, predicate) = match &document[shape].targets[..] {
            [target] if is_alone && library::handled(document, &target.selector).is_none() => {
                match &target.selector {
                    Selector::SubjectsOf(predicate) => ("subject", predicate),
                    Selector::ObjectsOf(predicate) => ("value", predicate),
                    _ => return self.whole(),
                }
            }
            _ => return self.whole(),
        };
        format!("{determiner} {end} of {}", document.prefixes.term(predicate))
    }

    /// "ex:email is now required".
    pub fn added(self) -> String {
        let path = self.whole_as("each");
        match (self.component(), self.demand()) {
            (Component::MinCount(1), _) => format!("{path} is now required"),
            (Component::MaxCount(0), _) => format!("{path} is now forbidden"),
            (Component::MaxCount(most), _) => {
                format!("{path} may now have at most {}", count(*most, "value"))
            }
            (_, Predication::OfEach(demand)) if self.path().is_some() => {
                format!("each value of {path} must now {demand}")
            }
            (_, Predication::OfEach(demand) | Predication::OfAll(demand)) => {
                format!("{path} must now {demand}")
            }
        }
    }

    /// "ex:email is no longer required".
    pub fn removed(self) -> String {
        let path = self.whole_as("a");
        match (self.component(), self.demand()) {
            (Component::MinCount(1), _) => format!("{path} is no longer required"),
            (Component::MaxCount(0), _) => format!("{path} is no longer forbidden"),
            (Component::MaxCount(most), _) => {
                format!("{path} may now have more than {}", count(*most, "value"))
            }
            (Component::UniqueLang, _) => {
                format!("{path} may now have more than 1 value per language")
            }
            (_, Predication::OfEach(demand)) if self.path().is_some() => {
                format!("a value of {path} no longer has to {demand}")
            }
            (_, Predication::OfEach(demand) | Predication::OfAll(demand)) => {
                format!("{path} no longer has to {demand}")
            }
        }
    }

    /// How `self` became `new`, as seen by data that it now rejects or else by data that it admits.
    pub fn became(self, new: Self, rejects: bool) -> String {
        match (self.component(), new.component()) {
            (Component::MinCount(1), Component::MinCount(0)) => self.removed(),
            (Component::MinCount(0), Component::MinCount(_)) => new.added(),
            (Component::MinCount(least), Component::MinCount(now)) => {
                let now = count(*now, "value");
                format!("{} must now have at least {now} (was {least})", new.whole())
            }
            (Component::MaxCount(most), _) => format!("{} (was {most})", new.added()),
            (Component::Class(class), now) if self.component() == now => {
                let class = self.document().prefixes.term(class);
                format!("{class}, which {} refers to, has other subclasses now", new.place())
            }
            _ if self.text() == new.text() => {
                let effect = if rejects { "rejects" } else { "accepts" };
                format!("{} was edited, and {effect} more", new.place())
            }
            _ if rejects || self.is_bound() => format!("{} (was {})", new.added(), self.value()),
            _ => format!("{} (now {})", self.removed(), new.value()),
        }
    }

    /// How a list lost or gained members.
    pub fn relisted(self, lost: Vec<String>, gained: Vec<String>, rejects: bool) -> String {
        // "May be" is true only of a list that nothing negates or offers a way round.
        let is_plain = self.outline.routes(self.id.shape).next().is_some();
        let prefers_lost = !lost.is_empty() && (rejects || gained.is_empty());
        let path = self.whole();
        let members = enumeration(if prefers_lost { lost } else { gained });
        match (self.component(), prefers_lost) {
            (Component::Filter(_), true) if is_plain => {
                format!("{path} may no longer be {members}")
            }
            (Component::Filter(_), false) if is_plain => {
                format!("{path} may now also be {members}")
            }
            (Component::Closed(_), true) => format!("{} no longer allows {members}", self.place()),
            (Component::Closed(_), false) => format!("{} now also allows {members}", self.place()),
            (_, true) => format!("{} no longer lists {members}", self.place()),
            (_, false) => format!("{} now also lists {members}", self.place()),
        }
    }

    /// Whether it asks something of each value on its own, as a member of a union does.
    pub fn judges_each_value(self) -> bool {
        match self.component() {
            Component::MaxCount(_) | Component::Property(_) => false,
            Component::HasValue(_) => true,
            _ => matches!(self.demand(), Predication::OfEach(_)),
        }
    }

    /// Whether it sets a bound, which reads the same whichever way it was moved.
    fn is_bound(self) -> bool {
        use Component::{QualifiedMaxCount, QualifiedMinCount};
        match self.component() {
            Component::Filter(filter) => {
                matches!(filter, Filter::Range(..) | Filter::MinLength(_) | Filter::MaxLength(_))
            }
            component => matches!(component, QualifiedMinCount(..) | QualifiedMaxCount(..)),
        }
    }

    /// The value of the main parameter.
    fn value(self) -> String {
        let text = self.text();
        match (self.component(), text.split_once(' ')) {
            (
                Component::QualifiedMinCount(of, number) | Component::QualifiedMaxCount(of, number),
                _,
            ) => {
                format!("{number} conforming to {}", phrase::shape(self.document(), of.shape))
            }
            (Component::Opaque(_), _) | (_, None) => text,
            (_, Some((_, value))) => value.into(),
        }
    }

    /// "sh:or".
    pub fn parameter(self) -> String {
        let text = self.component().display(self.document());
        text.split(' ').next().unwrap_or_default().into()
    }

    /// "sh:or on ex:p".
    fn place(self) -> String {
        self.parameter() + &self.path().map(|path| format!(" on {path}")).unwrap_or_default()
    }

    fn demand(self) -> Predication {
        let document = self.document();
        let name = |term: &oxrdf::NamedNode| document.prefixes.term(term);
        let has_path = document[self.id.shape].path.is_some();
        let qualified = |bound, values: &Qualified, number: &u64| {
            let (number, shape) = (count(*number, "value"), phrase::shape(document, values.shape));
            let only = if values.siblings.is_empty() { "" } else { " and to no sibling" };
            Predication::OfAll(format!("have {bound} {number} conforming to {shape}{only}"))
        };
        let of_all = |demand| {
            if has_path { Predication::OfAll(demand) } else { Predication::OfEach(demand) }
        };
        match self.component() {
            Component::Class(class) => {
                Predication::OfEach(format!("be an instance of {}", name(class)))
            }
            Component::Filter(filter) => Predication::OfEach(self.filter_demand(filter)),
            Component::MinCount(least) => {
                of_all(format!("have at least {}", count(*least, "value")))
            }
            Component::UniqueLang => of_all("have at most 1 value per language".into()),
            Component::Equals(other) => of_all(format!("have the same values as {}", name(other))),
            Component::Disjoint(other) => of_all(format!("share no value with {}", name(other))),
            Component::LessThan(other) => of_all(format!("be less than {}", name(other))),
            Component::LessThanOrEquals(other) => of_all(format!("be at most {}", name(other))),
            Component::HasValue(value) => {
                let verb = if has_path { "have the value" } else { "be" };
                of_all(format!("{verb} {}", document.prefixes.term(value)))
            }
            Component::QualifiedMinCount(values, least) => qualified("at least", values, least),
            Component::QualifiedMaxCount(values, most) => qualified("at most", values, most),
            Component::Node(shape) | Component::Property(shape) => {
                Predication::OfEach(format!("conform to {}", phrase::shape(document, *shape)))
            }
            Component::Closed(_) => {
                Predication::OfEach("have no properties but those listed".into())
            }
            Component::Opaque(_) => Predication::OfAll(format!("meet {}", self.text())),
            _ => Predication::OfEach(format!("meet {}", self.text())),
        }
    }

    fn filter_demand(self, filter: &Filter) -> String {
        let value = self.value();
        match filter {
            Filter::Kind(Kinds { iri, blank, literal }) => {
                let kinds = [(iri, "an IRI"), (blank, "a blank node"), (literal, "a literal")];
                let kinds: Vec<_> = kinds.iter().filter(|kind| *kind.0).map(|k| k.1).collect();
                format!("be {}", kinds.join(" or "))
            }
            Filter::Datatype(_) => format!("have datatype {value}"),
            Filter::Range(Comparison::Less, _) => format!("be less than {value}"),
            Filter::Range(Comparison::LessOrEqual, _) => format!("be at most {value}"),
            Filter::Range(Comparison::GreaterOrEqual, _) => format!("be at least {value}"),
            Filter::Range(Comparison::Greater, _) => format!("be greater than {value}"),
            Filter::MinLength(least) => format!("have at least {}", count(*least, "character")),
            Filter::MaxLength(most) => format!("have at most {}", count(*most, "character")),
            Filter::Pattern(_) => format!("match {value}"),
            Filter::LanguageIn(_) | Filter::Language(_) => format!("be in a language of {value}"),
            Filter::In(_) => format!("be one of {value}"),
        }
    }
}
