//! The library's interface: each command as a function, over types that hide the stages.

mod error;
#[cfg(feature = "cli")]
mod invocation;
mod options;
mod proofs;
mod rules;
mod shapes;
mod validation;

use oxrdf::Triple;

pub use error::Error;
#[cfg(feature = "cli")]
pub use invocation::{Invocation, Reports};
pub use options::Options;
pub use proofs::Theorem;
pub use rules::preserves;
pub use shapes::{Shape, Shapes};
pub use validation::{Validation, ValidationResult};

use crate::analysis::{
    self, Analysis, Check, Diff, Equivalence, Example, Implication, Rules, Satisfiability, Sides,
};
use crate::rdf::{self, Graph};
use crate::validate::Validator;

/// Is every graph that is valid under `a` valid under `b`?
///
/// ```
/// use shapeproof::{Implication, Options, Shapes, implies};
///
/// let options = Options::new();
/// let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
/// let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// assert_eq!(implies(&v2, &v1, &options).holds(), Some(true));
///
/// let Implication::NotImplied(graph) = implies(&v1, &v2, &options) else { panic!() };
/// assert_eq!(graph.triples.len(), 4);
/// assert_eq!(graph.violation.unwrap().constraint, "sh:maxCount 1");
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn implies(a: &Shapes, b: &Shapes, options: &Options) -> Implication {
    Analysis::new(&[&a.document(options), &b.document(options)], &options.start())
        .implies(Sides::forward(None))
}

/// Are the same graphs valid under `a` and `b`?
///
/// ```
/// # use shapeproof::{Options, Shapes};
/// # let options = Options::new();
/// # let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
/// # let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// let both = shapeproof::equiv(&v1, &v2, &options);
/// assert_eq!((both.holds(), both.backward.holds()), (Some(false), Some(true)));
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn equiv(a: &Shapes, b: &Shapes, options: &Options) -> Equivalence {
    Analysis::new(&[&a.document(options), &b.document(options)], &options.start())
        .equiv(Sides::forward(None))
}

/// What the proofs of [`implies`], [`equiv`] and [`diff`] assume about the data, in sentences.
/// There are none unless the two documents see different `rdfs:subClassOf` triples.
pub fn assumptions(a: &Shapes, b: &Shapes, options: &Options) -> Vec<String> {
    let documents = [&*a.document(options), &*b.document(options)];
    crate::logic::assumptions(&documents, &options.start().semantics)
}

/// Is any graph valid under `shapes`?
///
/// ```
/// use shapeproof::{Options, Shapes, sat};
///
/// let text = "PREFIX sh: <http://www.w3.org/ns/shacl#>  <S> sh:targetNode 1 ; sh:in (2 3) .";
/// let shapes = Shapes::parse("numbers.ttl", text, &Options::new())?;
/// assert_eq!(sat(&shapes, &Options::new()).holds(), Some(false));
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn sat(shapes: &Shapes, options: &Options) -> Satisfiability {
    Analysis::new(&[&shapes.document(options)], &options.start()).sat(0, None)
}

impl Shape<'_> {
    /// Does every node that conforms to this shape conform to the other?
    ///
    /// ```
    /// # use shapeproof::{Options, Shapes};
    /// # let options = Options::new();
    /// # let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
    /// let (person, name) = (v2.shape("ex:PersonShape")?, v2.shape("ex:NameShape")?);
    /// assert_eq!(person.implies(name, &options).holds(), Some(true));
    /// assert_eq!(name.implies(person, &options).holds(), Some(false));
    /// # Ok::<(), shapeproof::Error>(())
    /// ```
    pub fn implies(self, other: Shape<'_>, options: &Options) -> Implication {
        let sides = Sides::forward(Some((self.id, other.id)));
        Analysis::new(
            &[&self.shapes.document(options), &other.shapes.document(options)],
            &options.start(),
        )
        .implies(sides)
    }

    /// Can any node conform to this shape?
    pub fn sat(self, options: &Options) -> Satisfiability {
        Analysis::new(&[&self.shapes.document(options)], &options.start()).sat(0, Some(self.id))
    }

    /// A small graph with a node that conforms to this shape.
    pub fn example(self, options: &Options) -> Result<Example, Error> {
        let document = self.shapes.document(options);
        Ok(analysis::example(&document, Some(self.id), &options.start(), &|_| ())?)
    }
}

/// Every change in meaning from `old` to `new`.
///
/// ```
/// use shapeproof::{Options, Shapes, diff};
/// use shapeproof::changes::{Bump, ChangeKind};
///
/// let options = Options::new();
/// let v1 = Shapes::load(&["docs/examples/v1.ttl"], &options)?;
/// let v2 = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// let diff = diff(&v1, &v2, &options)?;
/// assert_eq!(diff.bump(), Bump::Major);
/// assert_eq!(diff.changes[0].kind, ChangeKind::Breaking);
/// assert_eq!(diff.changes[0].labels[0].location.line, 10);
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn diff(old: &Shapes, new: &Shapes, options: &Options) -> Result<Diff, Error> {
    let (mut old, mut new) = (old.document(options), new.document(options));
    if options.all_shapes {
        analysis::target_all_shapes([old.to_mut(), new.to_mut()]);
    }
    Ok(analysis::diff(&old, &new, &options.start(), &|_| ())?)
}

/// The shapes, targets and properties that can never be satisfied, and other mistakes.
///
/// ```
/// use shapeproof::{Options, Shapes, check};
/// use shapeproof::findings::{Rule, Rules};
///
/// let text = "PREFIX sh: <http://www.w3.org/ns/shacl#>
///     <S> sh:targetClass <C> ; sh:property [ sh:path <p> ; sh:minLength 3 ; sh:maxLength 2 ] .";
/// let shapes = Shapes::parse("lengths.ttl", text, &Options::new())?;
/// let check = check(&shapes, &Rules::default(), &Options::new())?;
/// assert_eq!(check.findings[0].rule, Rule::ImpossibleValue);
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn check(shapes: &Shapes, rules: &Rules, options: &Options) -> Result<Check, Error> {
    Ok(analysis::check(&shapes.document(options), rules, &options.start(), &|_| ())?)
}

/// A small valid graph with a focus node for each target.
///
/// ```
/// use shapeproof::{Options, Satisfiability, Shapes, example, validate};
///
/// let options = Options::new();
/// let shapes = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// let Satisfiability::Satisfiable(graph) = example(&shapes, &options)?.answer else { panic!() };
/// let report = validate(&shapes, graph.triples, &options)?;
/// assert!(report.conforms && report.focus_nodes > 0);
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn example(shapes: &Shapes, options: &Options) -> Result<Example, Error> {
    Ok(analysis::example(&shapes.document(options), None, &options.start(), &|_| ())?)
}

/// Whether a graph is valid, and all that is wrong with it.
///
/// ```
/// use shapeproof::{Options, Shapes, read_data, validate};
///
/// let options = Options::new();
/// let shapes = Shapes::load(&["docs/examples/v2.ttl"], &options)?;
/// let report = validate(&shapes, read_data(&["docs/examples/data.ttl"], &options)?, &options)?;
/// assert!(!report.conforms);
/// assert_eq!(report.results[0].focus_node.to_string(), "<http://example.org/ada>");
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn validate(
    shapes: &Shapes,
    data: impl IntoIterator<Item = Triple>,
    options: &Options,
) -> Result<Validation, Error> {
    let graph: Graph = data.into_iter().collect();
    if options.rules {
        return rules::validate(shapes, graph, options);
    }
    let (document, settings) = (shapes.document(options), options.start());
    Validation::of(&Validator::new(&document, &settings.semantics), &graph, &settings.budget)
}

/// The triples of some documents, which are named as for [`Shapes::load`]. Named graphs are
/// merged, so a query that looks into one finds nothing there.
pub fn read_data(documents: &[&str], options: &Options) -> Result<Vec<Triple>, Error> {
    let mut triples = Vec::new();
    rdf::read_triples(documents, &options.loading.read, |triple| triples.push(triple))?;
    Ok(triples)
}
