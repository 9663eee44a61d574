//! The change of language tags up to which the rules for `sh:uniqueLang` are right.

use oxrdf::{Literal, Term, Triple};
use shapeproof::logic::NormalForm;

use super::atoms::tag;

/// The triples in their order, with a clash on a stand-in wherever one can take the place of a tag.
pub fn with_stand_ins(form: &NormalForm, triples: &[Triple]) -> Vec<Triple> {
    let are_siblings =
        |a: &Triple, b: &Triple| a.subject == b.subject && a.predicate == b.predicate;
    let swap_for = |triple: &Triple| {
        let step = form.signature.find_step(triple.predicate.as_ref())?;
        form.stand_ins.steps.get(&step)?;
        let siblings = triples.iter().filter(|it| are_siblings(it, triple));
        let tags: Vec<_> = siblings.filter_map(|it| tag(&it.object)).collect();
        let clashes = |tag: &&String| tags.iter().filter(|it| it == tag).count() > 1;
        let clash = tags.iter().filter(clashes).find(|tag| !form.tags.contains(tag))?;
        Some([clash.clone(), form.stand_ins.of(clash)?.to_owned()])
    };
    let changed = |triple: &Triple| {
        let Term::Literal(literal) = &triple.object else { return None };
        let (old, swapped) = (tag(&triple.object)?, swap_for(triple)?);
        let new = &swapped[1 - swapped.iter().position(|it| *it == old)?];
        let object = Literal::new_language_tagged_literal_unchecked(literal.value(), new).into();
        Some(Triple { object, ..triple.clone() })
    };
    triples.iter().map(|triple| changed(triple).unwrap_or_else(|| triple.clone())).collect()
}
