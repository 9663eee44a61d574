//! The worked examples of the papers that define the semantics.

use shapeproof::semantics::Recursion::*;

use crate::papers::*;
use crate::recursions::EVERY_RECURSION;
use crate::support::{Case, brave, cautious};

/// Okulmus and Šimkus, "SHACL Validation under the Well-founded Semantics", examples 1 to 4.
mod mentors {
    use super::*;

    #[test]
    fn one_who_mentors_himself_leaves_no_total_model() {
        let targets = ":Prof sh:targetNode :blake . :Stud sh:targetNode :cameron .";
        let case = Case::new(&format!("{MENTOR_SHAPES}{targets}"), &format!("{ALEX}{OTHERS}"));
        assert_eq!(
            case.valid_under(brave),
            [WellFounded, Greatest, KripkeKleene, SupportedPartial]
        );
        let everyone = "alex blake cameron drew";
        assert_eq!(case.truths(&brave(WellFounded), "Prof", everyone), "UTFF");
        assert_eq!(case.truths(&brave(WellFounded), "Stud", everyone), "UFTF");
        let report = case.report(&brave(Stable));
        assert!(matches!(&report.results[..], [only] if only.paradox));
        assert_eq!(report.results[0].focus_node.to_string(), "<urn:ex:alex>");
    }

    #[test]
    fn one_who_is_his_own_superior_is_an_employee_without_foundation() {
        let case = Case::new(&format!("{MENTOR_SHAPES} :Prof sh:targetNode :drew ."), OTHERS);
        assert_eq!(case.valid_under(brave), [Greatest, Supported, SupportedPartial]);
        assert_eq!(case.valid_under(cautious), [Greatest]);
    }
}

/// Corman, Reutter and Savković, "Semantics and Validation of Recursive SHACL", figures 1 to 3.
mod polentoni {
    use super::*;

    #[test]
    fn enrico_is_a_semi_polentone_if_davide_need_not_be_one() {
        let case = Case::new(&format!("{POLENTONE_SHAPES}{SEMI_POLENTONE}"), RESIDENTS);
        assert_eq!(case.valid_under(brave), [WellFounded, Stable, Supported, SupportedPartial]);
        assert_eq!(case.valid_under(cautious), [WellFounded, Stable]);
    }

    #[test]
    fn davide_is_happy_only_under_partial_assignments() {
        let case = Case::new(HAPPY, RESIDENTS);
        assert_eq!(
            case.valid_under(brave),
            [WellFounded, Greatest, KripkeKleene, SupportedPartial]
        );
    }
}

/// Bogaerts and Jakubowski, "Fixpoint Semantics for Recursive SHACL", examples 4.3 and 5.5.
mod contacts {
    use super::*;

    const PEOPLE: &str = "a b c d e f";

    #[test]
    fn people_at_risk() {
        let case = Case::new(AT_RISK, CONTACTS);
        for semantics in [brave(WellFounded), brave(Stable), cautious(Stable)] {
            assert_eq!(case.truths(&semantics, "AtRisk", PEOPLE), "FFFTTT");
            assert_eq!(case.truths(&semantics, "CanWork", PEOPLE), "TTTFFF");
        }
        assert_eq!(case.truths(&brave(KripkeKleene), "AtRisk", PEOPLE), "UUFTTT");
        // Of the two supported models, one has everyone but c at risk.
        assert_eq!(case.truths(&brave(Supported), "AtRisk", PEOPLE), "TTFTTT");
        assert_eq!(case.truths(&cautious(Supported), "AtRisk", PEOPLE), "UUFTTT");
    }

    /// Each negation is a shape of its own here, so the two in "at most one who is not safe" do not
    /// cancel. That gives the two stable models of Andreşel et al., where the paper's reading has
    /// only the first.
    #[test]
    fn superspreaders() {
        let case = Case::new(SAFE, CONTACTS);
        assert_eq!(case.truths(&brave(Stable), "Safe", PEOPLE), "TTTTTT");
        assert_eq!(case.truths(&cautious(Stable), "Safe", PEOPLE), "TTTUUU");
        assert_eq!(case.truths(&brave(WellFounded), "Safe", PEOPLE), "TTTUUU");

        // Without negation: of one's two contacts, at least one is safe.
        let shapes = ":Safe sh:or ( [ sh:path :vaccinated ; sh:minCount 1 ]
            [ sh:path :closeTo ; sh:qualifiedValueShape :Safe ; sh:qualifiedMinCount 1 ] ) .";
        assert_eq!(Case::new(shapes, CONTACTS).truths(&brave(Stable), "Safe", PEOPLE), "TTTFFF");
    }
}

/// Pareti and Konstantinidis, "A Review of SHACL", after definition 9.
#[test]
fn the_chicken_dish_is_vegetarian_only_to_the_brave() {
    let case = Case::new(DISH, ":special :ingredient :chicken .");
    assert_eq!(case.valid_under(brave), [Stable, Supported, SupportedPartial]);
    assert_eq!(case.valid_under(cautious), []);
    let without_ingredients = Case::new(DISH, "");
    assert!(EVERY_RECURSION.iter().all(|&it| !without_ingredients.conforms(&brave(it))));
}
