//! Constraints and targets outside SHACL Core, as opaque atoms.
//!
//! A query finds nothing at a node that lacks its [`Footprint`]. That proves many queries harmless,
//! and has the game supply valid nodes for the others to look at.

use oxrdf::Variable;
use oxrdf::vocab::rdf;
use spargebra::Query;
use spargebra::term::TermPattern;

use super::Lowering;
use super::opaque::Bounds;
use crate::logic::footprint::{Footprint, Link};
use crate::logic::{Opaque, Route, RuleId};
use crate::shapes::{self, OpaqueKind, Path};

impl Lowering<'_> {
    pub(super) fn opaque_constraint(&mut self, route: &Route, opaque: &shapes::Opaque) -> RuleId {
        let meaning = Opaque::Constraint(opaque.meaning.clone());
        self.bounded(meaning, self.rules_of(&opaque.mentions), |this, _| {
            let may_fail = this.may_find(route, &opaque.kind);
            Bounds { sufficient: this.rules.not(may_fail), necessary: RuleId::TOP }
        })
    }

    pub(super) fn opaque_target(&mut self, opaque: &shapes::Opaque) -> RuleId {
        let meaning = Opaque::Target(opaque.meaning.clone());
        self.bounded(meaning, self.rules_of(&opaque.mentions), |this, _| Bounds {
            sufficient: RuleId::BOTTOM,
            necessary: this.may_find(&Route::Stay, &opaque.kind),
        })
    }

    /// What holds of every node that a constraint finds fault with, or that a target selects.
    fn may_find(&mut self, route: &Route, kind: &OpaqueKind) -> RuleId {
        let OpaqueKind::Sparql(sparql) = kind else { return RuleId::TOP };
        if matches!(sparql.query, Query::Ask { .. }) {
            return self.exists(route, RuleId::TOP);
        }
        let this = Variable::new_unchecked("this").into();
        let footprint = Footprint::of(sparql);
        let tree = |links: &Vec<Link<'_>>| self.tree_from(&this, None, links, &mut Vec::new());
        let trees = footprint.ways.iter().map(tree).collect();
        self.rules.or(trees)
    }

    /// What the links ask of a node, less the one that led there. A link that closes a cycle counts
    /// at both its ends, and asks nothing of the other.
    fn tree_from<'q>(
        &mut self,
        node: &'q TermPattern,
        arrival: Option<usize>,
        links: &[Link<'q>],
        visited: &mut Vec<&'q TermPattern>,
    ) -> RuleId {
        match node {
            TermPattern::NamedNode(iri) => return self.name(&iri.clone().into()),
            // Processors differ on whether a literal matches others of its value.
            TermPattern::Literal(_) => return RuleId::TOP,
            _ if visited.contains(&node) => return RuleId::TOP,
            _ => visited.push(node),
        }
        let mut branches = Vec::new();
        for (index, &Link { from, ref path, to }) in links.iter().enumerate() {
            let (path, other) = match (path, to) {
                _ if Some(index) == arrival || ![from, to].contains(&node) => continue,
                (Path::Predicate(typed), TermPattern::NamedNode(class)) if *typed == rdf::TYPE => {
                    branches.push(self.class(class));
                    continue;
                }
                _ if from == node => (path.clone(), to),
                _ => (Path::Inverse(path.clone().into()), from),
            };
            let route = Route::of(&path, &mut self.rules.signature);
            let beyond = self.tree_from(other, Some(index), links, visited);
            branches.push(self.exists(&route, beyond));
        }
        self.rules.and(branches)
    }
}
