//! What the names of columns and attributes say about them.

use crate::cells::folded;

const ENDPOINTS: [[&str; 2]; 13] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["ego", "alter"],
    ["infector", "infectee"],
    ["tail", "head"],
    ["i", "j"],
    ["u", "v"],
];
const NODE_WORDS: [&str; 13] = [
    "node",
    "id",
    "person",
    "vertex",
    "user",
    "name",
    "individual",
    "participant",
    "patient",
    "contact",
    "actor",
    "animal",
    "v",
];
const TWIN_MARKS: [[&str; 2]; 4] = [["1", "2"], ["a", "b"], ["x", "y"], ["start", "end"]];

/// In order of preference.
const WEIGHTS: [&str; 5] = ["weight", "weights", "edgeweight", "w", "value"];
/// Each of these serves as the weight, but none is preferred to another.
const AMOUNTS: [&str; 7] =
    ["count", "counts", "contacts", "ncontacts", "numcontacts", "n", "duration"];
const TIMES: [&str; 6] = ["t", "time", "timestamp", "date", "datetime", "day"];
const TIME_WORDS: [&str; 10] =
    ["time", "timestamp", "date", "datetime", "day", "ts", "timestep", "step", "week", "onset"];
const STARTS: [&str; 4] = ["start", "begin", "onset", "starttime"];
const ENDS: [&str; 5] = ["end", "stop", "terminus", "finish", "endtime"];
const INDEXES: [&str; 3] = ["", "unnamed0", "index"];

const INFECTORS: [&str; 8] = [
    "infector",
    "infectorcase",
    "infectedby",
    "sourcecase",
    "parentcase",
    "infectionsource",
    "sourceofinfection",
    "primarycase",
];
const CASES: [&str; 7] =
    ["infectee", "infecteecase", "secondarycase", "case", "", "caseno", "infected"];
const PEOPLE: [&str; 15] = [
    "person",
    "people",
    "individual",
    "participant",
    "patient",
    "student",
    "pupil",
    "user",
    "worker",
    "employee",
    "staff",
    "resident",
    "animal",
    "member",
    "visitor",
];
const PLACES: [&str; 20] = [
    "place",
    "location",
    "loc",
    "venue",
    "site",
    "room",
    "ward",
    "household",
    "hh",
    "school",
    "class",
    "course",
    "event",
    "workplace",
    "building",
    "hospital",
    "group",
    "club",
    "shop",
    "item",
];

/// `fromHolding_2` is `from`, `holding`, `2`.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in name.chars().take(200) {
        let starts_word = !last.is_alphanumeric()
            || (c.is_uppercase() && last.is_lowercase())
            || c.is_numeric() != last.is_numeric();
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if !starts_word => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    words
}

fn has_word(name: &str, among: &[&str]) -> bool {
    words(name).iter().any(|word| among.contains(&word.as_str()))
}

/// A name without the node words around it: `FromNodeId` is `from`, and `person_a` is `a`.
/// Also says whether it had any.
pub(crate) fn core(name: &str) -> (String, bool) {
    let whole = folded(name);
    let mut core = whole.as_str();
    for word in NODE_WORDS.iter().chain(&NODE_WORDS).filter(|_| whole != "v") {
        core = core.strip_prefix(word).or(core.strip_suffix(word)).unwrap_or(core);
    }
    (core.into(), core.len() < whole.len())
}

/// The columns whose names are a familiar pair, source first.
pub(crate) fn familiar_endpoints<S: AsRef<str>>(names: &[S]) -> Option<[usize; 2]> {
    let cores: Vec<(String, bool)> =
        names.iter().take(200).map(|name| core(name.as_ref())).collect();
    let find = |pair: &[&str; 2], needs_word: bool| {
        let at = |wanted: &str| {
            cores.iter().position(|(core, had_word)| core == wanted && (*had_word || !needs_word))
        };
        Some([at(pair[0])?, at(pair[1])?])
    };
    let numbered = || TWIN_MARKS[..2].iter().find_map(|pair| find(pair, true));
    ENDPOINTS.iter().find_map(|pair| find(pair, false)).or_else(numbered)
}

fn differ_by(first: &str, second: &str, marks: &[[&str; 2]]) -> bool {
    let (first, second) = (words(first), words(second));
    let mut differences = first.iter().zip(&second).filter(|(a, b)| a != b);
    let is_mark = differences.next().is_some_and(|(a, b)| marks.contains(&[a, b]));
    is_mark && differences.next().is_none() && first.len() == second.len()
}

/// Such as `from_holding` and `to_holding`, in that order.
pub(crate) fn lead_from_to(first: &str, second: &str) -> bool {
    differ_by(first, second, &ENDPOINTS) || differ_by(first, second, &[["origin", "dest"]])
}

/// Such as `cow1` and `cow2`.
pub(crate) fn are_twins(first: &str, second: &str) -> bool {
    differ_by(first, second, &TWIN_MARKS)
}

/// Whether some names make a header by themselves, and which.
pub(crate) fn telling_pair<S: AsRef<str>>(names: &[S]) -> Option<[usize; 2]> {
    let names = &names[..names.len().min(60)];
    let pairs = || (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| [a, b]));
    familiar_endpoints(names)
        .or_else(|| {
            infector(names).filter(|_| names.len() > 1).map(|at| [at, usize::from(at == 0)])
        })
        .or_else(|| pairs().find(|&[a, b]| lead_from_to(names[a].as_ref(), names[b].as_ref())))
}

pub(crate) fn infector<S: AsRef<str>>(names: &[S]) -> Option<usize> {
    names.iter().position(|name| INFECTORS.contains(&core(name.as_ref()).0.as_str()))
}

/// The column of a case list that names the case.
pub(crate) fn case(names: &[String]) -> Option<usize> {
    let cores: Vec<_> = names.iter().take(200).map(|name| core(name)).collect();
    let is = |wanted: &str, (core, had_word): &(String, bool)| {
        core == wanted && (*had_word || !wanted.is_empty())
    };
    CASES.iter().find_map(|wanted| cores.iter().position(|core| is(wanted, core)))
}

/// Whether one names people and the other places.
pub(crate) fn are_two_modes(first: &str, second: &str) -> bool {
    let is_person = |name: &str| has_word(name, &PEOPLE) && !has_word(name, &PLACES);
    let is_place = |name: &str| has_word(name, &PLACES) && !has_word(name, &PEOPLE);
    (is_person(first) && is_place(second)) || (is_place(first) && is_person(second))
}

pub(crate) fn is_weight(name: &str) -> bool {
    let name = folded(name);
    WEIGHTS.contains(&name.as_str()) || AMOUNTS.contains(&name.as_str())
}

/// The names with the best claim to be the weight. More than one is a tie.
pub(crate) fn weights<S: AsRef<str>>(names: &[S]) -> Vec<usize> {
    let folded: Vec<String> = names.iter().map(|name| folded(name.as_ref())).collect();
    let find = |wanted: &&str| {
        let exact = names.iter().position(|name| name.as_ref() == *wanted);
        exact.or_else(|| folded.iter().position(|name| name == wanted))
    };
    match WEIGHTS.iter().find_map(find) {
        Some(at) => vec![at],
        None => AMOUNTS.iter().filter_map(find).collect(),
    }
}

pub(crate) fn is_time(name: &str) -> bool {
    TIMES.contains(&folded(name).as_str())
}

pub(crate) fn mentions_time(name: &str) -> bool {
    has_word(name, &TIME_WORDS)
}

pub(crate) fn is_start(name: &str) -> bool {
    has_word(name, &STARTS)
}

pub(crate) fn is_end(name: &str) -> bool {
    has_word(name, &ENDS)
}

pub(crate) fn is_index(name: &str) -> bool {
    INDEXES.contains(&folded(name).as_str())
}

/// Gephi's `Type`, in the languages that it writes: whether the edge is directed.
pub(crate) fn says_directed(cell: &str) -> Option<bool> {
    const DIRECTED: [&str; 12] = [
        "directed",
        "orient",
        "dirigid",
        "direcionad",
        "gericht",
        "dirett",
        "ориентир",
        "направлен",
        "skierowan",
        "irányított",
        "有向",
        "방향",
    ];
    const NOT: [&str; 11] = ["un", "non", "no", "não", "on", "in", "ne", "nie", "не", "nem", "무"];
    let word = folded(cell);
    let is_stem = |rest: &str| {
        DIRECTED
            .iter()
            .any(|stem| rest.strip_prefix(stem).is_some_and(|ending| ending.chars().count() <= 7))
    };
    let is_negated = NOT.iter().any(|not| word.strip_prefix(not).is_some_and(is_stem));
    if is_negated || word == "mutual" || word.starts_with("无向") || word.starts_with("無向") {
        Some(false)
    } else {
        is_stem(&word).then_some(true)
    }
}
