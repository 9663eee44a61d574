//! The shapes and the data of the papers' examples. `tests/validate/examples.rs` names the papers.

pub const MENTOR_SHAPES: &str = "
    :Prof sh:node :Empl ;
        sh:property [ sh:path :mentors ; sh:qualifiedValueShape :Stud ; sh:qualifiedMinCount 1 ] .
    :Empl sh:or ( [ sh:class :Employee ]
        [ sh:path :superior ; sh:qualifiedValueShape :Empl ; sh:qualifiedMinCount 1 ] ) .
    :Stud sh:or ( [ sh:class :Student ] [ sh:node :Empl ; sh:not :Prof ] ) .";

pub const ALEX: &str = ":alex a :Employee ; :mentors :alex . :blake :superior :alex .";

pub const OTHERS: &str = ":cameron a :Student . :blake :mentors :cameron .
    :drew :superior :drew ; :mentors :cameron .";

pub const POLENTONE_SHAPES: &str = "
    :Address sh:property [ sh:path :telephone ; sh:maxCount 1 ] ,
        [ sh:path :locatedIn ; sh:maxCount 1 ; sh:hasValue :NorthernItaly ] .
    :Resident sh:path :address ; sh:minCount 1 ; sh:maxCount 1 ; sh:node :Address .
    :Polentone sh:property :Resident , [ sh:path :knows ; sh:node :Polentone ] .";

pub const RESIDENTS: &str = ":enrico :address :a ; :knows :davide . :a :locatedIn :NorthernItaly .
    :davide :address :b ; :knows :davide . :b :locatedIn :NorthernItaly .";

pub const SEMI_POLENTONE: &str = ":Semi sh:targetNode :enrico ; sh:property :Resident ;
        sh:not [ sh:path :knows ; sh:node :Polentone ] .";

pub const HAPPY: &str = ":Naive sh:not [ sh:path :knows ; sh:node :Naive ] .
        :Happy sh:targetNode :davide ;
            sh:or ( [ sh:path :address ; sh:minCount 1 ] [ sh:path :knows ; sh:node :Naive ] ) .";

pub const CONTACTS: &str = ":c :vaccinated :Pfizer . :d :hasSymptoms :Cough .
    :a :closeTo :b , :c . :b :closeTo :a , :c . :c :closeTo :a , :b .
    :d :closeTo :e , :f . :e :closeTo :d , :f . :f :closeTo :d , :e .";

pub const AT_RISK: &str = ":CanWork sh:not :AtRisk .
        :AtRisk sh:not [ sh:path :vaccinated ; sh:minCount 1 ] ;
            sh:or ( [ sh:path :hasSymptoms ; sh:minCount 1 ]
                [ sh:path :closeTo ; sh:qualifiedValueShape :AtRisk ; sh:qualifiedMinCount 1 ] ) .";

pub const SAFE: &str = ":Safe sh:or ( [ sh:path :vaccinated ; sh:minCount 1 ]
        [ sh:path :closeTo ; sh:qualifiedValueShape [ sh:not :Safe ] ; sh:qualifiedMaxCount 1 ] ) .";

pub const DISH: &str = "
    :Dish sh:targetNode :special ; sh:path :ingredient ; sh:minCount 1 ;
        sh:qualifiedMaxCount 0 ; sh:qualifiedValueShape [ sh:not :Ingredient ] .
    :Ingredient sh:path [ sh:inversePath :ingredient ] ; sh:node :Dish .";
