//! From documents to rules in normal form.
//!
//! Each rule has one operator, applied to shape names:
//!
//! ```text
//! s ← atom  |  ¬t  |  t ∧ … ∧ u  |  t ∨ … ∨ u  |  ≥n r.t  |  ∀r.t
//! ```
//!
//! Let Γ(I) be the least model of the rules when every `¬t` is read from I. In the well-founded
//! model, the true shapes are the least fixed point of Γ∘Γ, the not-false ones are Γ of those, and
//! what lies between is undefined. Where a negation stands therefore matters: `s ← s` is false and
//! `s ← ¬t, t ← ¬s` is undefined, so no negation is added to a cycle or taken from one.

mod hierarchy;
mod lower;
mod normal_form;
mod partition;
pub(crate) mod query;
mod question;
mod role;
mod route;
mod rule;
mod sharing;
mod signature;
mod stand_ins;
mod strata;

pub use hierarchy::{Hierarchy, assumptions};
pub use lower::{ClassModel, lower};
pub use normal_form::{Axiom, AxiomSet, LoweredDocument, LoweredShape, NormalForm, Trigger};
pub(crate) use partition::coarsest_partition;
pub use question::{Claim, Condition, DocumentId, Premise, Question};
pub use role::{Role, RoleId, Step};
pub use route::{Route, WalkLanguage};
pub use rule::{Operator, Origin, Part, RuleBody, RuleId, Sort};
pub use shapeproof_model::vocabulary::{Usage, Vocabulary};
pub use signature::{Atom, AtomId, OpaqueAtom, Signature};
pub use stand_ins::StandIns;
pub use strata::{FixpointReading, Strata};
