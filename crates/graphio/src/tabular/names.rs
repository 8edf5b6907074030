//! The vocabulary of column and attribute names, and what each name says about its column.

use crate::cells::folded;
use crate::times::ticks::{Ticks, unit_called};

const ENDPOINTS: [[&str; 2]; 14] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["seller", "buyer"],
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
const TWIN_MARKS: [[&str; 2]; 5] =
    [["1", "2"], ["a", "b"], ["x", "y"], ["start", "end"], ["i", "j"]];
/// Pairs of marks that imply no direction. Two endpoint names that differ only by such a pair are
/// symmetric.
const TWO_WAY_MARKS: [[&str; 2]; 6] =
    [["1", "2"], ["a", "b"], ["x", "y"], ["i", "j"], ["u", "v"], ["ego", "alter"]];
/// Pairs of words that give a direction, in addition to the familiar endpoint names.
const WAYS: [[&str; 2]; 4] =
    [["origin", "dest"], ["orig", "dest"], ["send", "receive"], ["departure", "arrival"]];

/// The names of a weight column, in order of preference.
const WEIGHTS: [&str; 5] = ["weight", "weights", "edgeweight", "w", "value"];
/// The names of amounts that can serve as the weight. If a table has several, the first is taken
/// with a doubt.
const AMOUNTS: &str = "count contacts ncontacts n duration counts numcontacts";
const INDEXES: [&str; 7] = ["", "unnamed0", "index", "rowid", "rownumber", "recordid", "edgeid"];

const TIMES: &str = "t time timestamp date datetime day";
const TIME_WORDS: &str = "time timestamp date datetime day ts timestep step week onset";
const CALENDAR: [&str; 6] =
    ["year yr yyyy", "month mon", "day dd dom", "hour hr", "minute min", "second sec"];
const PERIODS: &str = "wave round period session snapshot weekday quarter epiweek";
const BIRTHS: &str = "birth birthdate birthday dob born";
const STARTS: &str = "start begin onset starttime";
const ENDS: &str = "end stop terminus finish endtime";
/// Words that mark a start or an end only if the values agree.
const ENTRIES: &str = "in from since first started startdate entry enter entered arrival arrived \
    admission admit admitted admittime intime timein datein checkin login joined";
const EXITS: &str = "out to until till last ended enddate stoptime exit left leave departure departed \
    discharge discharged dischtime outtime timeout dateout checkout logout";
const DURATIONS: &str =
    "duration dur los elapsed spent seconds secs minutes mins hours hrs days nights";

/// Words for attributes of a person or a location, as opposed to a contact.
const TRAITS: &str = "age sex gender race ethnicity grade bmi height outcome status role occupation \
    lat lon lng latitude longitude x y zip postcode phone censored";
/// Words for measurements of a contact that are not durations.
const READINGS: &str = "weight count n num number rssi distance dist rating score stars amount price \
    p prob probability head animals size flow freq frequency";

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
const PEOPLE: &str = "person people individual participant patient student pupil user worker \
    employee staff resident animal member visitor subject child guest attendee customer passenger \
    inmate teacher nurse doctor male female man woman husband wife";
const PLACES: &str = "place location loc venue site room ward household hh school class course event \
    workplace building hospital group club shop item careunit department bed pen dorm team \
    meeting classroom section cabin house facility office restaurant park gym church";

/// Splits a name into lower-case words, so that `fromHolding_2` gives `from`, `holding` and `2`.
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

pub(crate) fn is_among(word: &str, among: &str) -> bool {
    among.split(' ').any(|own| own == word)
}

/// Returns whether `name` contains one of the words in `among`. `wardid` counts as containing
/// `ward`.
pub(crate) fn has_word(name: &str, among: &str) -> bool {
    let is_wanted = |word: &String| {
        is_among(word, among)
            || word.strip_suffix("id").is_some_and(|stem| stem.len() > 2 && is_among(stem, among))
    };
    words(name).iter().any(is_wanted)
}

/// Returns a name without its words for "node", and whether it had any. `FromNodeId` gives `from`,
/// and `person_a` gives `a`.
pub(crate) fn core(name: &str) -> (String, bool) {
    let whole = folded(name);
    let mut core = whole.as_str();
    for word in NODE_WORDS.iter().chain(&NODE_WORDS).filter(|_| whole != "v") {
        core = core.strip_prefix(word).or(core.strip_suffix(word)).unwrap_or(core);
    }
    (core.into(), core.len() < whole.len())
}

/// Returns the columns whose names are a familiar pair of endpoints, with the source first.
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

/// Returns whether two names lead from the first to the second, as `from_holding` and `to_holding`
/// do, or `origintown` and `desttown`.
pub(crate) fn lead_from_to(first: &str, second: &str) -> bool {
    let (from, to) = (folded(first), folded(second));
    let are_fused = |marks: &[&str; 2]| {
        let rest = from.strip_prefix(marks[0]).filter(|rest| marks[0].len() > 2 && rest.len() > 1);
        rest.is_some() && rest == to.strip_prefix(marks[1])
    };
    [&ENDPOINTS[..], &WAYS]
        .into_iter()
        .any(|marks| differ_by(first, second, marks) || marks.iter().any(are_fused))
}

/// Returns the stem of a numbered name, such as `contact` for `contact3`.
pub(crate) fn series(name: &str) -> Option<String> {
    let mut words = words(name);
    words
        .pop()
        .filter(|last| last.parse::<u8>().is_ok() && !words.is_empty())
        .map(|_| words.concat())
}

/// Returns whether two names differ only by a symmetric pair of marks, as `cow1` and `cow2` do.
pub(crate) fn are_twins(first: &str, second: &str) -> bool {
    differ_by(first, second, &TWIN_MARKS)
}

pub(crate) fn are_paired(first: &str, second: &str) -> bool {
    are_twins(first, second) || lead_from_to(first, second)
}

/// Returns two columns whose names alone show that the row is a header.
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

/// Returns the column of a case list that identifies the case.
pub(crate) fn case(names: &[String]) -> Option<usize> {
    let cores: Vec<_> = names.iter().take(200).map(|name| core(name)).collect();
    let is = |wanted: &str, (core, had_word): &(String, bool)| {
        core == wanted && (*had_word || !wanted.is_empty())
    };
    CASES.iter().find_map(|wanted| cores.iter().position(|core| is(wanted, core)))
}

pub(crate) fn is_person(name: &str) -> bool {
    has_word(name, PEOPLE) && !has_word(name, PLACES)
}

pub(crate) fn is_place(name: &str) -> bool {
    has_word(name, PLACES) && !has_word(name, PEOPLE)
}

/// Returns whether the name's last word denotes a place, as in `ward` and `room_number` but not
/// `items_moved`.
pub(crate) fn ends_in_place(name: &str) -> bool {
    let is_label = |word: &String| word == "number" || is_id(word) || word.parse::<u8>().is_ok();
    words(name).iter().rfind(|word| !is_label(word)).is_some_and(|last| is_place(last))
}

/// Returns whether one name denotes people and the other places.
pub(crate) fn are_two_modes(first: &str, second: &str) -> bool {
    // `house1` and `member1` both describe the first endpoint.
    let are_numbered = series(first).is_some() && series(second).is_some();
    !are_numbered
        && ((is_person(first) && is_place(second)) || (is_place(first) && is_person(second)))
}

/// Returns whether a name denotes an identifier, as `id`, `row_id` and `premid` do.
pub(crate) fn is_id(name: &str) -> bool {
    let is_numbered = words(name).last().is_some_and(|last| last == "no");
    has_word(name, "id ids code key name")
        || is_numbered
        || (name.len() > 4 && folded(name).ends_with("id"))
}

pub(crate) fn is_trait(name: &str) -> bool {
    has_word(name, TRAITS) && !has_word(name, "id name node")
}

pub(crate) fn is_never_an_id(name: &str) -> bool {
    let is_fact = has_word(
        name,
        "age sex gender role grade score rating stars distance rssi year votes flow freq",
    );
    (is_fact || is_duration(name) || calendar_field(name).is_some_and(|field| field < 4))
        && !is_id(name)
}

pub(crate) fn is_reading(name: &str) -> bool {
    has_word(name, READINGS)
}

/// Returns whether a word is more likely to be a column name than a value.
pub(crate) fn is_familiar(name: &str) -> bool {
    let kinds = [
        PEOPLE,
        PLACES,
        TIME_WORDS,
        STARTS,
        ENDS,
        AMOUNTS,
        DURATIONS,
        "id name age sex weight contact case partner",
    ];
    words(name).iter().all(|word| word.len() > 1 && kinds.iter().any(|kind| is_among(word, kind)))
        && name.len() > 1
}

/// What the names of the endpoint columns say about the direction of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    /// The names say that something goes from one endpoint to the other, as `origin` and
    /// `destination` do.
    OneWay,
    /// The names are symmetric, as `cow1` and `cow2` are, or one names the other's contact or
    /// place.
    Alike,
    /// The names are `source` and `target`, which graph libraries also write for undirected edges.
    SourceTarget,
    /// The names say nothing about direction. This covers `from` and `to`, `src` and `dst`,
    /// statnet's `tail` and `head`, and a table with no header.
    Neutral,
    Unknown,
}

pub(crate) fn naming([first, second]: [&str; 2]) -> Naming {
    let either_way = |test: fn(&str, &str) -> bool| test(first, second) || test(second, first);
    // R and pandas generate names such as `V1` and `0`.
    let is_automatic =
        |name: &str| !name.trim_start_matches(['V', 'X']).contains(char::is_alphabetic);
    let are_marked_alike = |a: &str, b: &str| differ_by(a, b, &TWO_WAY_MARKS);
    let are_in_contact = |a: &str, b: &str| {
        let speaks_of_contact = has_word(b, "contact partner friend alter neighbor neighbour met");
        speaks_of_contact || a == b || (is_person(a) && (is_person(b) || is_place(b)))
    };
    let mut cores = [first, second].map(|name| core(name).0);
    cores.sort();
    match cores.each_ref().map(String::as_str) {
        _ if is_automatic(first) && is_automatic(second) => Naming::Neutral,
        ["source", "target"] => Naming::SourceTarget,
        ["from", "to"] | ["dst", "src"] | ["head", "tail"] => Naming::Neutral,
        ["1", "2"] | ["a", "b"] | ["i", "j"] | ["u", "v"] => Naming::Alike,
        _ if either_way(are_marked_alike) => Naming::Alike,
        _ if either_way(lead_from_to) => Naming::OneWay,
        _ if either_way(are_in_contact) => Naming::Alike,
        _ => Naming::Unknown,
    }
}

pub(crate) fn is_weight(name: &str) -> bool {
    let name = folded(name);
    WEIGHTS.contains(&name.as_str()) || is_among(&name, AMOUNTS)
}

/// Returns the columns whose names suggest a weight, with the best first.
pub(crate) fn weights<S: AsRef<str>>(names: &[S]) -> Vec<usize> {
    let folded: Vec<String> = names.iter().map(|name| folded(name.as_ref())).collect();
    let find = |wanted: &str| {
        let exact = names.iter().position(|name| name.as_ref() == wanted);
        exact.or_else(|| folded.iter().position(|name| name == wanted))
    };
    match WEIGHTS.into_iter().find_map(find) {
        Some(at) => vec![at],
        None => AMOUNTS.split(' ').filter_map(find).collect(),
    }
}

/// Returns whether a name denotes a flow or a frequency, such as `Freq` in R's tables. Such a
/// column is the weight if it holds counts and no other name suggests a weight.
pub(crate) fn is_flow(name: &str) -> bool {
    is_among(&folded(name), "flow freq")
}

pub(crate) fn is_time(name: &str) -> bool {
    is_among(&folded(name), TIMES)
}

pub(crate) fn mentions_time(name: &str) -> bool {
    has_word(name, TIME_WORDS)
}

/// Returns the calendar field that a name denotes, from 0 for the year to 5 for the second.
pub(crate) fn calendar_field(name: &str) -> Option<usize> {
    CALENDAR.iter().position(|field| has_word(name, field)).filter(|_| words(name).len() <= 2)
}

/// Returns whether a name denotes a period of a study, such as `wave` or `session`.
pub(crate) fn is_period(name: &str) -> bool {
    has_word(name, PERIODS)
}

pub(crate) fn is_birth(name: &str) -> bool {
    has_word(name, BIRTHS)
}

pub(crate) fn is_start(name: &str) -> bool {
    has_word(name, STARTS)
}

pub(crate) fn is_end(name: &str) -> bool {
    has_word(name, ENDS)
}

pub(crate) fn may_be_start(name: &str) -> bool {
    is_start(name) || has_word(name, ENTRIES)
}

pub(crate) fn may_be_end(name: &str) -> bool {
    is_end(name) || has_word(name, EXITS)
}

/// Returns whether two names differ in at most one word, as `time_in` and `time_out` do.
pub(crate) fn are_alike(first: &str, second: &str) -> bool {
    let (first, second) = (words(first), words(second));
    first.len() == second.len() && first.iter().zip(&second).filter(|(a, b)| a != b).count() <= 1
}

pub(crate) fn is_duration(name: &str) -> bool {
    has_word(name, DURATIONS)
        || (has_word(name, "length") && (has_word(name, "stay") || unit(name).is_some()))
}

/// Returns the time unit in a name such as `duration_min`.
pub(crate) fn unit(name: &str) -> Option<Ticks> {
    words(name).iter().rev().find_map(|word| unit_called(word))
}

pub(crate) fn is_index(name: &str) -> bool {
    INDEXES.contains(&folded(name).as_str())
}

/// Returns whether a cell of Gephi's `Type` column says that the edge is directed. Gephi translates
/// these words.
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
