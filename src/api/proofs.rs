//! Certificates: having a proof checked, and checking one that someone else made.

use std::borrow::Cow;

use super::{Options, Shape, Shapes};
use crate::analysis::{self, CheckedProof};
use crate::certify;
use crate::checker::{Certificate, Rejection, Thesis, ThesisKind};
use crate::prover::Settings;
use crate::shapes::Document;

/// What a certificate can prove. The other calls of this library do not have their proofs checked.
///
/// ```
/// use shapeproof::proofs::{Certificate, Theorem};
/// use shapeproof::{Options, Shapes};
///
/// let options = Options::new();
/// let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
/// let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// let proof = Theorem::Implies(&v2, &v1).certify(&options).unwrap();
/// assert!(proof.assumed.is_empty());
///
/// let shipped: Certificate = proof.certificate.to_string().parse().unwrap();
/// assert!(Theorem::Implies(&v2, &v1).verify(shipped.clone(), &options).is_ok());
/// assert!(Theorem::Implies(&v1, &v2).verify(shipped, &options).is_err());
/// # Ok::<(), shapeproof::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Theorem<'s> {
    /// Every graph that is valid under the first is valid under the second.
    Implies(&'s Shapes, &'s Shapes),
    /// The same graphs are valid under both.
    Equivalent(&'s Shapes, &'s Shapes),
    /// No graph is valid.
    Unsatisfiable(&'s Shapes),
    /// From the first version to the second, no data in the old vocabulary has become invalid.
    Compatible(&'s Shapes, &'s Shapes),
    /// Every node that conforms to the first conforms to the second.
    ShapeImplies(Shape<'s>, Shape<'s>),
    /// No node can conform.
    ShapeUnsatisfiable(Shape<'s>),
}

impl Theorem<'_> {
    /// A certificate that the checker has accepted, if one is found. `None` shows nothing.
    pub fn certify(self, options: &Options) -> Option<CheckedProof> {
        self.with_thesis(options, |thesis, Settings { budget, .. }| {
            analysis::verify(thesis, certify::derive(thesis, budget).ok()?, budget).ok()
        })
    }

    /// Has the checker follow a certificate from anywhere.
    pub fn verify(
        self,
        certificate: Certificate,
        options: &Options,
    ) -> Result<CheckedProof, Rejection> {
        self.with_thesis(options, |thesis, it| analysis::verify(thesis, certificate, &it.budget))
    }

    fn with_thesis<R>(
        self,
        options: &Options,
        work: impl FnOnce(&Thesis<'_>, &Settings) -> R,
    ) -> R {
        let (kind, documents, shapes) = match self {
            Self::Implies(a, b) => (ThesisKind::Implied, vec![a, b], vec![]),
            Self::Equivalent(a, b) => (ThesisKind::Equivalent, vec![a, b], vec![]),
            Self::Unsatisfiable(a) => (ThesisKind::Unsatisfiable, vec![a], vec![]),
            Self::Compatible(old, new) => (ThesisKind::Compatible, vec![old, new], vec![]),
            Self::ShapeImplies(s, t) => {
                (ThesisKind::Implied, vec![s.shapes, t.shapes], vec![s.id, t.id])
            }
            Self::ShapeUnsatisfiable(s) => (ThesisKind::Unsatisfiable, vec![s.shapes], vec![s.id]),
        };
        let mut documents: Vec<Cow<'_, Document>> =
            documents.iter().map(|it| it.document(options)).collect();
        if let ([old, new], ThesisKind::Compatible, true) =
            (&mut documents[..], kind, options.all_shapes)
        {
            analysis::target_all_shapes([old.to_mut(), new.to_mut()]);
        }
        let (documents, settings) = (documents.iter().map(|it| &**it).collect(), options.start());
        work(&Thesis { kind, documents, shapes, semantics: &settings.semantics }, &settings)
    }
}
