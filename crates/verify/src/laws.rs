//! The clauses that hold in every graph, by the formula that they are about.

use shapeproof_model::terms::Filter;

use crate::logic::{Approximant, Expr, Exprs, Prop, clause};

/// A formula that follows from this one by its definition.
pub fn unfold(exprs: &mut Exprs, prop: Prop) -> Option<Prop> {
    match exprs[prop] {
        Expr::Instance(spelt_out) => Some(spelt_out.signed(prop.is_positive())),
        Expr::Within(bound, inner) if prop.is_positive() => unfold_within(exprs, bound, inner),
        _ => exprs.body(prop),
    }
}

/// The reasons for a formula have no higher rank than it has, and a lower one past the priority of
/// the induction. Past a higher priority, nothing is known of them.
fn unfold_within(exprs: &mut Exprs, bound: Approximant, prop: Prop) -> Option<Prop> {
    let is_positive = prop.is_positive();
    let reason = |exprs: &mut Exprs, operand: Prop| {
        exprs.within(bound, operand.signed(is_positive)).signed(is_positive)
    };
    let rebuilt = match exprs[prop] {
        Expr::And(ref members) => {
            let members = Vec::from_iter(members.clone().into_iter().map(|it| reason(exprs, it)));
            exprs.and(members)
        }
        Expr::AtLeast { count, along, such } => {
            let such = reason(exprs, such);
            exprs.at_least(count, along, such)
        }
        _ if exprs.priority(prop) > bound.induction.priority => return None,
        _ => {
            let is_strict = bound.is_strict || exprs.priority(prop) == bound.induction.priority;
            let body = exprs.body(prop)?;
            return Some(exprs.within(Approximant { is_strict, ..bound }, body));
        }
    };
    Some(rebuilt.signed(is_positive))
}

/// The laws of one formula, whatever its sign.
pub fn of(exprs: &mut Exprs, prop: Prop) -> Vec<Vec<Prop>> {
    let it = prop.unsigned();
    let laws = match exprs[it] {
        Expr::Within(_, inner) => vec![vec![!it, inner]],
        // A literal is never a subject.
        Expr::Edge(_) | Expr::EdgeOutside(_) => vec![vec![!it, exprs.swap(!Prop::LITERAL)]],
        Expr::Same => {
            let [one, two] = [1, 2].map(|count| exprs.at_least(count, it, Prop::TRUE));
            vec![vec![one], vec![!two]]
        }
        Expr::Star(step) => vec![vec![!Prop::SAME, it], vec![!step, it]],
        Expr::Reach { along, such } => {
            let counted = exprs.at_least(1, along, such);
            vec![vec![!it, counted], vec![it, !counted]]
        }
        Expr::AtLeast { count, along, such } => {
            let mut laws = Vec::new();
            if count == 1 {
                // The node that we came from is one of those that are counted.
                laws.push(vec![exprs.swap(!along), exprs.swap(!such), it]);
            }
            if along == Prop::TRUE && exprs.is_unary(such) {
                // This counts all terms, wherever it is asked.
                laws.push(vec![!it, exprs.swap(it)]);
                // Each term exists, even if no triple has it.
                let is_list = matches!(&exprs[such], Expr::Filter(filter) if is_list(filter));
                laws.extend((is_list && such.is_positive() && count == 1).then(|| vec![it]));
            }
            laws
        }
        Expr::Clash(path) => vec![vec![!it, exprs.at_least(2, path, Prop::TAGGED)]],
        Expr::Disorder { lower, upper, is_strict } => {
            let mut some = |path, such| exprs.at_least(1, path, such);
            let [any_lower, any_upper] = [lower, upper].map(|path| some(path, Prop::TRUE));
            let mut laws = vec![
                vec![!it, any_lower],
                vec![!it, any_upper],
                // Only literals are ordered.
                vec![it, !some(lower, !Prop::LITERAL), !any_upper],
                vec![it, !some(upper, !Prop::LITERAL), !any_lower],
            ];
            laws.push(match is_strict {
                true => vec![it, !some(upper, lower)],
                false => vec![!it, exprs.add(Expr::Disorder { lower, upper, is_strict: true })],
            });
            laws
        }
        _ => Vec::new(),
    };
    laws.into_iter().map(clause).collect()
}

/// The law that relates two formulas, if there is one.
pub fn between(exprs: &mut Exprs, first: Prop, second: Prop) -> Option<Vec<Prop>> {
    if first == Prop::SAME {
        return Some(clause([!first, !second, exprs.swap(second)]));
    }
    let (first, second) = (first.unsigned(), second.unsigned());
    Some(clause(match (&exprs[first], &exprs[second]) {
        (Expr::Edge(_), Expr::EdgeOutside(allowed)) if allowed.binary_search(&first).is_err() => {
            vec![!first, second]
        }
        (Expr::EdgeOutside(these), Expr::EdgeOutside(those)) => {
            let only_there = those.iter().filter(|it| these.binary_search(it).is_err());
            let (law, work) = (only_there.copied().chain([!first, second]).collect(), those.len());
            exprs.work += work;
            law
        }
        // A fault among the values of one path is among those of a path that has them all.
        (&Expr::Clash(path), &Expr::Clash(other)) => {
            vec![!first, second, exprs.at_least(1, path, !other)]
        }
        (
            &Expr::Disorder { lower, upper, is_strict },
            &Expr::Disorder { lower: other_lower, upper: other_upper, is_strict: other_is_strict },
        ) if other_is_strict || !is_strict => {
            let strays = [(lower, other_lower), (upper, other_upper)];
            let [one, other] = strays.map(|(own, other)| exprs.at_least(1, own, !other));
            vec![!first, second, one, other]
        }
        // Few first steps, with few values behind each, give few values.
        (&Expr::AtLeast { count, along, such }, &Expr::AtLeast { count: too_many, .. })
            if let Expr::Then(step, rest) = exprs[along]
                && along.is_positive()
                && exprs.is_unary(such)
                && too_many > 1 =>
        {
            let behind_one = exprs.at_least(count.div_ceil(too_many - 1), rest, such);
            let steps = exprs.at_least(too_many, step, Prop::TRUE);
            vec![!first, steps, exprs.reach(step, behind_one)]
        }
        _ => return None,
    }))
}

fn is_list(filter: &Filter) -> bool {
    matches!(filter, Filter::In(terms) if !terms.is_empty())
}
