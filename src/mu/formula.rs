//! tr⁺ and tr⁻ written out as one closed formula.

use crate::logic::{
    AtomId, Claim, FixpointReading, Operator, RoleId, RuleBody, RuleId, Sort, Strata,
};

/// Beyond these, a formula is no use to a reader.
const MOST_SYMBOLS: usize = 1_000_000;
const MOST_DEPTH: usize = 400;

/// A formula of the graded hybrid μ-calculus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// The atom has this value.
    Test(AtomId, bool),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    AtLeast(u64, RoleId, Box<Formula>),
    AllBut(u64, RoleId, Box<Formula>),
    /// X for a rule's truth, Y for its falsity. The innermost binder of the same name binds it.
    Variable(RuleId, bool),
    Bind(Fixpoint, RuleId, bool, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    Least,
    Greatest,
}

/// The formula has too many symbols, or nests too deeply, to be written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl Formula {
    /// The formula of each claim.
    pub fn of_claims(
        rules: &[RuleBody],
        reading: FixpointReading,
        claims: &[(RuleId, Claim)],
    ) -> Result<Vec<Self>, TooLarge> {
        let strata = Strata::new(rules, reading);
        let mut translation = Translation { rules, strata, reading, symbols: 0 };
        let each = claims.iter().map(|&(rule, claim)| match claim {
            Claim::True | Claim::False => translation.name(rule, claim == Claim::True, &[], 0),
            _ => Ok(translation.name(rule, claim == Claim::NotTrue, &[], 0)?.negated()),
        });
        each.collect()
    }

    /// The negation of a closed formula.
    fn negated(self) -> Self {
        let all = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        let one = |inner: Box<Self>| Box::new(inner.negated());
        match self {
            Self::Test(atom, value) => Self::Test(atom, !value),
            Self::And(parts) => Self::Or(all(parts)),
            Self::Or(parts) => Self::And(all(parts)),
            Self::AtLeast(count, role, inner) => Self::AllBut(count - 1, role, one(inner)),
            Self::AllBut(count, role, inner) => Self::AtLeast(count + 1, role, one(inner)),
            Self::Variable(..) => self,
            Self::Bind(Fixpoint::Least, rule, sign, body) => {
                Self::Bind(Fixpoint::Greatest, rule, sign, one(body))
            }
            Self::Bind(Fixpoint::Greatest, rule, sign, body) => {
                Self::Bind(Fixpoint::Least, rule, sign, one(body))
            }
        }
    }
}

struct Translation<'r> {
    rules: &'r [RuleBody],
    strata: Strata,
    reading: FixpointReading,
    symbols: usize,
}

/// A variable in scope: a rule, and whether it stands for the rule's truth.
type Binding = (RuleId, bool);

impl Translation<'_> {
    /// tr⁺ of a shape name if `sign` holds, and else tr⁻.
    fn name(
        &mut self,
        rule: RuleId,
        sign: bool,
        scope: &[Binding],
        depth: usize,
    ) -> Result<Formula, TooLarge> {
        self.symbols += 1;
        if self.symbols > MOST_SYMBOLS || depth > MOST_DEPTH {
            return Err(TooLarge);
        }
        if !self.strata.is_recursive(rule) {
            return self.body(rule, sign, &[], depth);
        }
        if scope.contains(&(rule, sign)) {
            return Ok(Formula::Variable(rule, sign));
        }
        // Entering an outer fixed point drops the variables of the inner ones.
        let (fixpoint, level) = self.binder((rule, sign));
        let kept = scope.iter().filter(|&&other| self.binder(other).1 >= level);
        let scope: Vec<_> = kept.copied().chain([(rule, sign)]).collect();
        let body = self.body(rule, sign, &scope, depth)?;
        Ok(if mentions(&body, (rule, sign)) {
            Formula::Bind(fixpoint, rule, sign, Box::new(body))
        } else {
            body
        })
    }

    fn body(
        &mut self,
        id: RuleId,
        sign: bool,
        scope: &[Binding],
        depth: usize,
    ) -> Result<Formula, TooLarge> {
        let rule = &self.rules[id.index()];
        if let Operator::Atom(atom) = rule.operator {
            return Ok(Formula::Test(atom, sign));
        }
        let inner_sign = sign != (rule.operator == Operator::Not);
        let parts = rule.operands.iter().map(|&each| self.name(each, inner_sign, scope, depth + 1));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        let mut only = || Box::new(parts.remove(0));
        Ok(match (rule.operator, sign) {
            (Operator::AtLeast(count, role), true) => Formula::AtLeast(count, role, only()),
            (Operator::AtLeast(count, role), false) => Formula::AllBut(count - 1, role, only()),
            (Operator::All(role), true) => Formula::AllBut(0, role, only()),
            (Operator::All(role), false) => Formula::AtLeast(1, role, only()),
            _ if rule.operands.len() == 1 => *only(),
            (Operator::And, true) | (Operator::Or, false) => Formula::And(parts),
            _ => Formula::Or(parts),
        })
    }

    /// How a variable is bound, and how far outside: paths lie within every shape.
    fn binder(&self, (rule, sign): Binding) -> (Fixpoint, u8) {
        match (self.rules[rule.index()].sort, self.reading, sign) {
            (Sort::Universal, _, true) | (Sort::Existential, _, false) => (Fixpoint::Greatest, 0),
            (Sort::Existential, _, true) | (Sort::Universal, _, false) => (Fixpoint::Least, 1),
            (_, FixpointReading::WellFounded, false) | (_, FixpointReading::Greatest, true) => {
                (Fixpoint::Greatest, 2)
            }
            _ => (Fixpoint::Least, 3),
        }
    }
}

fn mentions(formula: &Formula, variable: Binding) -> bool {
    match formula {
        Formula::Test(..) => false,
        Formula::And(parts) | Formula::Or(parts) => parts.iter().any(|it| mentions(it, variable)),
        Formula::AtLeast(_, _, inner) | Formula::AllBut(_, _, inner) => mentions(inner, variable),
        Formula::Variable(rule, sign) => (*rule, *sign) == variable,
        Formula::Bind(_, rule, sign, body) => {
            (*rule, *sign) != variable && mentions(body, variable)
        }
    }
}
