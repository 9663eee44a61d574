//! The calls that apply `sh:rule`.

use super::{Error, Options, Shapes, Validation};
use crate::analysis::{self, Preservation, RuleScope};
use crate::prover::Settings;
use crate::rdf::Graph;
use crate::shapes::{Document, LeftOut};
use crate::validate::{GoalSelection, RuleEngine, RuleLimits, Validator};

/// Which constraints a valid finite graph can break once the rules have run.
///
/// ```
/// use shapeproof::{Options, Shapes, preserves};
///
/// let shapes = Shapes::load(&["docs/examples/rules.ttl"], &Options::new())?;
/// let result = preserves(&shapes, &Options::new())?;
/// assert_eq!(result.holds(), Some(false));
/// assert_eq!(result.broken[0].subject.name, "ex:WorkerShape");
/// assert_eq!(result.safe[0].subject.name, "ex:LeadShape");
/// # Ok::<(), shapeproof::Error>(())
/// ```
pub fn preserves(shapes: &Shapes, options: &Options) -> Result<Preservation, Error> {
    let scope = RuleScope { one_pass: options.one_pass, fixed_classes: options.fixed_classes };
    let settings = Settings { infinite: false, ..options.start() };
    Ok(analysis::preserves(&with_rules(shapes, options)?, scope, &settings, &|_| ())?)
}

/// [`validate`](super::validate) for [`Options::rules`].
pub(super) fn validate(
    shapes: &Shapes,
    mut graph: Graph,
    options: &Options,
) -> Result<Validation, Error> {
    let (document, settings) = (with_rules(shapes, options)?, options.start());
    let (semantics, budget) = (&settings.semantics, &settings.budget);
    let limits = RuleLimits { one_pass: options.one_pass, max_inferred: None };
    let engine = RuleEngine::new(&document, semantics, limits);
    let inference = engine.run(&mut graph, 0, budget)?;
    engine.vouch_for(&inference, &graph, &GoalSelection::default(), budget)?;
    Validation::of(&Validator::new(&document, semantics), &graph, budget)
}

fn with_rules(shapes: &Shapes, options: &Options) -> Result<Document, Error> {
    let mut document = shapes.0.clone();
    document.adopt_rules(&options.loading)?;
    if options.left_out == LeftOut::Ignore {
        document.ignore_left_out();
    }
    Ok(document)
}
