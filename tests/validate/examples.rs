//! The worked examples of the papers that define the semantics.

use shapeproof::semantics::Recursion::*;

use crate::support::{Case, EVERY_RECURSION, brave, cautious};

/// Okulmus and Šimkus, "SHACL Validation under the Well-founded Semantics", examples 1 to 4.
mod mentors {
    use super::*;

    const SHAPES: &str = "
        :Prof sh:node :Empl ;
            sh:property [ sh:path :mentors ; sh:qualifiedValueShape :Stud ; sh:qualifiedMinCount 1 ] .
        :Empl sh:or ( [ sh:class :Employee ]
            [ sh:path :superior ; sh:qualifiedValueShape :Empl ; sh:qualifiedMinCount 1 ] ) .
        :Stud sh:or ( [ sh:class :Student ] [ sh:node :Empl ; sh:not :Prof ] ) .";
    const ALEX: &str = ":alex a :Employee ; :mentors :alex . :blake :superior :alex .";
    const OTHERS: &str = ":cameron a :Student . :blake :mentors :cameron .
        :drew :superior :drew ; :mentors :cameron .";

    #[test]
    fn one_who_mentors_himself_leaves_no_total_model() {
        let targets = ":Prof sh:targetNode :blake . :Stud sh:targetNode :cameron .";
        let case = Case::new(&format!("{SHAPES}{targets}"), &format!("{ALEX}{OTHERS}"));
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
        let case = Case::new(&format!("{SHAPES} :Prof sh:targetNode :drew ."), OTHERS);
        assert_eq!(case.valid_under(brave), [Greatest, Supported, SupportedPartial]);
        assert_eq!(case.valid_under(cautious), [Greatest]);
    }
}

/// Corman, Reutter and Savković, "Semantics and Validation of Recursive SHACL", figures 1 to 3.
mod polentoni {
    use super::*;

    const SHAPES: &str = "
        :Address sh:property [ sh:path :telephone ; sh:maxCount 1 ] ,
            [ sh:path :locatedIn ; sh:maxCount 1 ; sh:hasValue :NorthernItaly ] .
        :Resident sh:path :address ; sh:minCount 1 ; sh:maxCount 1 ; sh:node :Address .
        :Polentone sh:property :Resident , [ sh:path :knows ; sh:node :Polentone ] .";
    const DATA: &str = ":enrico :address :a ; :knows :davide . :a :locatedIn :NorthernItaly .
        :davide :address :b ; :knows :davide . :b :locatedIn :NorthernItaly .";

    #[test]
    fn enrico_is_a_semi_polentone_if_davide_need_not_be_one() {
        let semi = ":Semi sh:targetNode :enrico ; sh:property :Resident ;
            sh:not [ sh:path :knows ; sh:node :Polentone ] .";
        let case = Case::new(&format!("{SHAPES}{semi}"), DATA);
        assert_eq!(case.valid_under(brave), [WellFounded, Stable, Supported, SupportedPartial]);
        assert_eq!(case.valid_under(cautious), [WellFounded, Stable]);
    }

    #[test]
    fn davide_is_happy_only_under_partial_assignments() {
        let shapes = ":Naive sh:not [ sh:path :knows ; sh:node :Naive ] .
            :Happy sh:targetNode :davide ;
                sh:or ( [ sh:path :address ; sh:minCount 1 ] [ sh:path :knows ; sh:node :Naive ] ) .";
        let case = Case::new(shapes, DATA);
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
    const DATA: &str = ":c :vaccinated :Pfizer . :d :hasSymptoms :Cough .
        :a :closeTo :b , :c . :b :closeTo :a , :c . :c :closeTo :a , :b .
        :d :closeTo :e , :f . :e :closeTo :d , :f . :f :closeTo :d , :e .";

    #[test]
    fn people_at_risk() {
        let shapes = ":CanWork sh:not :AtRisk .
            :AtRisk sh:not [ sh:path :vaccinated ; sh:minCount 1 ] ;
                sh:or ( [ sh:path :hasSymptoms ; sh:minCount 1 ]
                    [ sh:path :closeTo ; sh:qualifiedValueShape :AtRisk ; sh:qualifiedMinCount 1 ] ) .";
        let case = Case::new(shapes, DATA);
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
        let shapes = ":Safe sh:or ( [ sh:path :vaccinated ; sh:minCount 1 ]
            [ sh:path :closeTo ; sh:qualifiedValueShape [ sh:not :Safe ] ; sh:qualifiedMaxCount 1 ] ) .";
        let case = Case::new(shapes, DATA);
        assert_eq!(case.truths(&brave(Stable), "Safe", PEOPLE), "TTTTTT");
        assert_eq!(case.truths(&cautious(Stable), "Safe", PEOPLE), "TTTUUU");
        assert_eq!(case.truths(&brave(WellFounded), "Safe", PEOPLE), "TTTUUU");

        // Without negation: of one's two contacts, at least one is safe.
        let shapes = ":Safe sh:or ( [ sh:path :vaccinated ; sh:minCount 1 ]
            [ sh:path :closeTo ; sh:qualifiedValueShape :Safe ; sh:qualifiedMinCount 1 ] ) .";
        assert_eq!(Case::new(shapes, DATA).truths(&brave(Stable), "Safe", PEOPLE), "TTTFFF");
    }
}

/// Pareti and Konstantinidis, "A Review of SHACL", after definition 9.
#[test]
fn the_chicken_dish_is_vegetarian_only_to_the_brave() {
    let shapes = "
        :Dish sh:targetNode :special ; sh:path :ingredient ; sh:minCount 1 ;
            sh:qualifiedMaxCount 0 ; sh:qualifiedValueShape [ sh:not :Ingredient ] .
        :Ingredient sh:path [ sh:inversePath :ingredient ] ; sh:node :Dish .";
    let case = Case::new(shapes, ":special :ingredient :chicken .");
    assert_eq!(case.valid_under(brave), [Stable, Supported, SupportedPartial]);
    assert_eq!(case.valid_under(cautious), []);
    let without_ingredients = Case::new(shapes, "");
    assert!(EVERY_RECURSION.iter().all(|&it| !without_ingredients.conforms(&brave(it))));
}
