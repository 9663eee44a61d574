//! The formula of each shape, and of the whole question.

use indexmap::IndexSet;

use super::TranslateError;
use super::notation::{Notation, junction};
use crate::logic::{AxiomSet, Claim, FixpointReading, RuleId, Trigger};
use crate::mu::{Fixpoint, Formula};

pub(super) fn formula(
    notation: &Notation,
    reading: FixpointReading,
) -> Result<Vec<String>, TranslateError> {
    let form = notation.normal_form;
    let letters = ["A", "B"].into_iter().zip(form.documents.iter().map(|it| &it.targets));
    let theories: Vec<(&str, &AxiomSet)> = letters.chain([("RDF", &form.background)]).collect();
    let mut claims = IndexSet::new();
    claims
        .extend(notation.shapes.iter().flat_map(|it| [(it.1, Claim::True), (it.1, Claim::False)]));
    for (_, theory) in &theories {
        claims.extend(theory.inhabited.iter().map(|&rule| (rule, Claim::True)));
        for axiom in &theory.axioms {
            claims.insert((axiom.rule, axiom.claim));
            if let Trigger::Claim(rule, claim) = axiom.trigger {
                claims.insert((rule, claim));
            }
        }
    }
    let listed: Vec<_> = claims.iter().copied().collect();
    let formulas =
        Formula::of_claims(&form.rules, reading, &listed).map_err(|_| TranslateError::TooLarge)?;
    let of = |rule, claim| &formulas[claims.get_index_of(&(rule, claim)).expect("it was listed")];

    let mut lines = Vec::new();
    for (name, rule) in &notation.shapes {
        lines.push(format!("tr⁺({name}) = {}", written(notation, of(*rule, Claim::True))));
        lines.push(format!("tr⁻({name}) = {}", written(notation, of(*rule, Claim::False))));
    }
    let mut names = IndexSet::new();
    for (letter, theory) in theories {
        let axioms = AxiomSet { axioms: theory.axioms.clone(), inhabited: Vec::new() };
        let parts = notation.theory(&axioms, |rule, claim| enclosed(notation, of(rule, claim)));
        let parts: Vec<_> = parts.iter().map(|part| format!("({part})")).collect();
        let body = junction(true, parts);
        lines.push(format!("\nΘ_{letter} = {body}"));
        names
            .extend(theory.inhabited.iter().map(|&rule| enclosed(notation, of(rule, Claim::True))));
    }
    let mut parts: Vec<_> = names.iter().map(|name| format!("⟨u⟩{name}")).collect();
    parts.push("νZ.(Θ_A ∧ Θ_RDF ∧ [R]Z)".into());
    parts.extend((form.documents.len() > 1).then(|| "⟨u⟩¬Θ_B".into()));
    lines.push(
        "\n# u leads to every node; R is u, each predicate and each inverse; distinct terms differ"
            .into(),
    );
    lines.push(junction(true, parts));
    Ok(lines)
}

fn written(notation: &Notation, formula: &Formula) -> String {
    let variable = |rule: &RuleId, sign: &bool| {
        format!("{}[{}]", if *sign { "X" } else { "Y" }, notation.rule(*rule))
    };
    let inner = |formula| enclosed(notation, formula);
    match formula {
        Formula::Test(atom, value) => notation.test(*atom, *value),
        Formula::And(parts) => junction(true, parts.iter().map(inner).collect()),
        Formula::Or(parts) => junction(false, parts.iter().map(inner).collect()),
        Formula::AtLeast(count, role, operand) => notation.diamond(*count, *role) + &inner(operand),
        Formula::AllBut(count, role, operand) => notation.square(*count, *role) + &inner(operand),
        Formula::Variable(rule, sign) => variable(rule, sign),
        Formula::Bind(fixpoint, rule, sign, body) => {
            let binder = if *fixpoint == Fixpoint::Least { "μ" } else { "ν" };
            format!("{binder}{}.{}", variable(rule, sign), inner(body))
        }
    }
}

fn enclosed(notation: &Notation, formula: &Formula) -> String {
    match formula {
        Formula::And(parts) | Formula::Or(parts) if parts.len() > 1 => {
            format!("({})", written(notation, formula))
        }
        _ => written(notation, formula),
    }
}
