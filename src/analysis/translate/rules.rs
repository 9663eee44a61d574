//! The normal form, and the parts of the question that every stage restates.

use indexmap::IndexMap;

use super::notation::{Notation, junction, reachable};
use crate::logic::{Axiom, AxiomSet, Claim, Operator, RuleId, Sort, Trigger};

impl Notation<'_> {
    /// The axioms of the question: the first document's targets, and those of every graph.
    pub fn axioms(&self) -> impl DoubleEndedIterator<Item = &Axiom> {
        self.theories().flat_map(|theory| &theory.axioms)
    }

    pub fn theories(&self) -> impl DoubleEndedIterator<Item = &AxiomSet> {
        [&self.normal_form.documents[0].targets, &self.normal_form.background].into_iter()
    }

    /// For each target of the second document, the nodes that it selects and what they must meet.
    pub fn obligations(&self) -> Vec<(RuleId, RuleId)> {
        let shapes = self.normal_form.documents.iter().skip(1).flat_map(|it| &it.shapes);
        shapes.flat_map(|shape| shape.selectors.iter().map(|&it| (it, shape.required))).collect()
    }

    /// A theory as lines of `trigger → consequence`, with equal consequences on one line.
    pub fn theory(
        &self,
        theory: &AxiomSet,
        claim: impl Fn(RuleId, Claim) -> String,
    ) -> Vec<String> {
        let mut triggers: IndexMap<_, Vec<String>> = IndexMap::new();
        for axiom in &theory.axioms {
            triggers.entry((axiom.rule, axiom.claim)).or_default().push(match axiom.trigger {
                Trigger::Claim(rule, it) => claim(rule, it),
                Trigger::Step(step) => format!("⟨{}⟩⊤", self.step(step)),
            });
        }
        let axioms = triggers.into_iter().map(|((rule, it), triggers)| {
            format!("{} → {}", junction(false, triggers), claim(rule, it))
        });
        let inhabited = theory.inhabited.iter().map(|&it| format!("⟨u⟩{}", claim(it, Claim::True)));
        axioms.chain(inhabited).collect()
    }

    fn definition(&self, id: RuleId) -> String {
        let rule = &self.normal_form[id];
        let operands: Vec<_> = rule.operands.iter().map(|&it| self.rule(it)).collect();
        let body = match rule.operator {
            Operator::Atom(atom) => format!("{} over {}", self.atom(atom), operands.join(", ")),
            Operator::Not => format!("¬{}", operands[0]),
            Operator::And | Operator::Or => junction(rule.operator == Operator::And, operands),
            Operator::AtLeast(1, role) => format!("∃{}.{}", self.role(role), operands[0]),
            Operator::AtLeast(count, role) => {
                format!("≥{count} {}.{}", self.role(role), operands[0])
            }
            Operator::All(role) => format!("∀{}.{}", self.role(role), operands[0]),
        };
        let note = if rule.sort == Sort::Shape { "" } else { "   # within a path" };
        format!("{} ← {body}{note}", self.rule(id))
    }
}

pub(super) fn normal_form(notation: &Notation) -> Vec<String> {
    let form = notation.normal_form;
    let theories = form.documents.iter().map(|it| &it.targets).chain([&form.background]);
    let of_axioms =
        theories.flat_map(|theory| &theory.axioms).flat_map(|axiom| match axiom.trigger {
            Trigger::Claim(trigger, _) => [trigger, axiom.rule],
            Trigger::Step(_) => [axiom.rule; 2],
        });
    let roots = notation.shapes.iter().map(|shape| shape.1).chain(of_axioms);
    let used = reachable(roots, |rule| &form[rule].operands).into_iter();
    let mut lines = vec!["# rules".to_owned()];
    let aliases = notation.shapes.iter().filter(|(name, rule)| *name != notation.rule(*rule));
    lines.extend(aliases.map(|(name, rule)| format!("{name} ← {}", notation.rule(*rule))));
    lines.extend(used.filter(|&it| !notation.is_inline(it)).map(|it| notation.definition(it)));

    let claim = |rule, claim| match claim {
        Claim::True => notation.rule(rule),
        _ => notation.claim(rule, claim),
    };
    for (document, lowered) in notation.documents.iter().zip(&form.documents) {
        lines.push(format!("\n# targets of {}", document.name));
        lines.extend(notation.theory(&lowered.targets, claim));
    }
    lines.push("\n# in every graph".into());
    lines.extend(notation.theory(&form.background, claim));
    lines
}
