//! Tests of turning records of who was where into contacts.

use graphgen::seed;
use graphio::MeetingStep;
use rand::RngExt;

use super::*;

fn at_places(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Network, String> {
    try_read(text, |options| {
        (options.places, options.values) = (true, EdgeValues::Weight(None));
        set(options);
    })
}

#[test]
fn rosters_and_tables_count_the_places_shared() {
    for text in [
        "pupil,class\na,x\nb,x\na,y\nb,y\nc,y\nc,y\nd,z",
        "a,x\nb,x\na,y\nb,y\nc,y\nd,z",
        "row_id,class_id,class_name,age,student\n1,1,X,9,a\n2,1,X,8,b\n3,2,Y,9,a\n4,2,Y,8,b\n5,2,Y,7,c\n6,3,Z,9,d",
        "pupil,class,n\na,x,1\nb,x,1\na,y,1\nb,y,1\nc,y,1\nd,y,0",
        ",x,y,z\na,1,1,0\nb,1,1,0\nc,0,1,0\nd,0,0,1",
        "x,y,z,\n1,1,0,a\n1,1,0,b\n0,1,0,c\n0,0,1,d",
        "Who goes where\nname,sex,x,y,z,Total\na,1,x,x,,2\nb,1,x,x,,2\nc,0,,x,,1\nd,1,,,,0\nTotal,,2,3,0,5",
        "\"x\" \"y\" \"z\"\n\"a\" 3 1 0\n\"b\" 1 2 0\n\"c\" 0 1 0\n\"d\" 0 0 4",
        ",id,x,y,z,w\n0,a,TRUE,TRUE,FALSE,FALSE\n1,b,TRUE,TRUE,FALSE,FALSE\n2,c,FALSE,TRUE,FALSE,FALSE\n3,d,FALSE,FALSE,TRUE,FALSE",
    ] {
        let network = at_places(text, |_| {}).unwrap();
        assert_eq!(
            (edges(&network).as_str(), network.graph.node_count()),
            ("a-b:2 a-c:1 b-c:1", 4),
            "{text}"
        );
        assert_eq!(network.summary.doubts, [""; 0], "{text}");
    }
    assert_eq!(edges(&at_places("person,room\n1,2\n2,1\n3,2", |_| {}).unwrap()), "1-3:1");
    assert_eq!(edges(&at_places("1 0 0\n1 0 1\n0 1 0\n0 0 1", |_| {}).unwrap()), "1-2:1 2-4:1");
    assert_eq!(at_places("% bip\n% 2 3 9\n1 1\n2 1", |_| {}).unwrap().graph.node_count(), 3);
    assert_says(
        &at_places("patient,ward,bed\na,x,1\nb,x,2", |_| {}).unwrap_err(),
        &["patient,ward or --columns patient,bed"],
    );
    assert_says(&at_places("graph [ node [ id 1 ] ]", |_| {}).unwrap_err(), &["GML", "--places"]);
}

#[test]
fn slips_in_the_places_are_pointed_out() {
    for (ward, saying) in [("north", "`North` and `north` look alike"), ("unknown", "`unknown`")] {
        let network = at_places(&format!("patient,ward\na,North\nb,North\nc,{ward}"), |_| {});
        assert_says(&network.unwrap().summary.doubts[0], &[saying, "place"]);
    }
    let stray = at_places(",x,y\na,1,0\nb,1,1\nc,maybe,1\nd,0,1\ne,0,1", |_| {});
    assert_says(&stray.unwrap_err(), &["line 4", "`maybe`"]);
}

#[test]
fn visits_meet_at_one_time_or_in_one_step() {
    let visits = "person,room,time\na,x,10\nb,x,10\na,x,11\nc,x,14\nb,x,15\nc,x,19\nd,y,10";
    let with = |set: fn(&mut ReadOptions)| edges(&at_places(visits, set).unwrap());
    assert_eq!(with(|_| {}), "a-b:1");
    assert_eq!(
        with(|options| options.meeting_step = Some(MeetingStep::Plain(5.0))),
        "a-b:1 a-c:1 b-c:2"
    );
    assert_eq!(
        with(|options| options.times = ReadTimes::From(Some("none".into()))),
        "a-b:1 a-c:1 b-c:1"
    );
    let apart = at_places("student,course,date\na,x,2022-01-03\nb,x,2022-01-05", |_| {}).unwrap();
    assert_says(&apart.summary.doubts[0], &["--time-column none"]);
}

#[test]
fn stays_overlap_as_they_do_hour_by_hour() {
    const HOURS: usize = 30;
    for case in 0..300 {
        let (rng, mut text) = (&mut seed::rng(case), String::from("patient,ward,start,end\n"));
        let mut is_there = [[[false; HOURS + 1]; 3]; 6];
        text += &format!("9,9,0,{HOURS}\n");
        for _ in 0..rng.random_range(2..25) {
            let (person, ward, start) =
                (rng.random_range(0..6), rng.random_range(0..3), rng.random_range(0..HOURS));
            let end = rng.random_bool(0.9).then(|| rng.random_range(start + 1..=HOURS));
            is_there[person][ward][start..end.unwrap_or(HOURS + 1)].fill(true);
            text += &format!(
                "{person},{ward},{start},{}\n",
                end.map_or("NA".into(), |end| end.to_string())
            );
        }
        let network = at_places(&text, in_time).unwrap();
        let (timeline, mut found) = (network.timeline.as_ref().unwrap(), [[[0; HOURS + 1]; 6]; 6]);
        for contact in &timeline.contacts {
            let [u, v] = [contact.ends.0, contact.ends.1]
                .map(|node| network.labels.get(node).parse::<usize>().unwrap());
            let [from, to] = timeline.grid(1.0).steps(contact);
            (from..=to).for_each(|step| found[u.min(v)][u.max(v)][step as usize - 1] += 1);
        }
        for (u, v) in (0..6).flat_map(|v| (0..v).map(move |u| (u, v))) {
            let shared = |hour: usize| {
                (0..3).filter(|&ward| is_there[u][ward][hour] && is_there[v][ward][hour]).count()
            };
            assert_eq!(found[u][v], std::array::from_fn(shared), "{u} and {v} in\n{text}");
        }
    }
}

#[test]
fn the_limit_is_on_overlaps_and_names_the_place() {
    let stays = |end: fn(usize) -> usize| {
        let rows = (0..50_000).map(|person| format!("p{person},Hall,{person},{}\n", end(person)));
        format!("patient,ward,start,end\nq,Side,0,1\n{}", String::from_iter(rows))
    };
    assert_eq!(at_places(&stays(|start| start + 2), |_| {}).unwrap().graph.edge_count(), 49_999);
    let refusal = at_places(&stays(|_| 60_000), |_| {}).map(drop).unwrap_err();
    assert_says(&refusal, &["`Hall`", "1249975000 pairs", "limit of 20000000"]);
}
