//! Tests that each kind of doubt is raised when it matters, and is settled by the option that it
//! names.

use super::*;

type Set = fn(&mut ReadOptions);

fn weighted(options: &mut ReadOptions) {
    options.values = EdgeValues::Weight(None);
}

#[test]
fn one_doubt_names_its_column_and_each_of_its_flags_settles_it() {
    let cases: &[(&str, Set, &str)] = &[
        (
            "from,to,seen,told\na,b,2022-05-03,2022-05-01\nb,c,2022-05-01,2022-05-02",
            in_time,
            "--time-column told",
        ),
        ("from,to,day,hour\na,b,1,9\nb,c,1,8\nc,d,2,7", in_time, "--time-column day,hour"),
        (
            "from,to,von,bis\na,b,2022-05-01,2022-05-04\nb,c,2022-05-02,2022-05-03",
            in_time,
            "--end-column bis",
        ),
        ("from,to,time,dauer\na,b,100,40\nb,c,200,20", in_time, "--duration-column dauer"),
        ("from,to,time,duration\na,b,100,40\nb,c,200,20", in_time, "--duration-column duration"),
        ("from,to,start,duration\na,b,2022-05-01,4\nb,c,2022-05-02,2", in_time, "read in days"),
        ("from,to,time\na,b,202205011200\nb,c,202205011300", in_time, "%Y%m%d%H%M"),
        ("from,to,start,duration\na,b,2022-05-01 09:00,21:13", in_time, "minutes and seconds"),
        (
            "student,course,enrolled_on\na,x,2022-01-03\nb,x,2022-01-03",
            |options| options.places = true,
            "--time-column none",
        ),
        ("from,to,pendler\na,b,900\nb,c,40", weighted, "--weight-column pendler"),
        ("from,to,duration,count\na,b,300,2\nb,c,40,1", weighted, "weights are column 4"),
        ("from,to,duration\na,b,00:30:00\nb,c,01:00:00", weighted, "each minute"),
        (
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 calls 4 ] edge [ source 2 target 3 calls 9 ] ]",
            weighted,
            "attribute `calls`",
        ),
        ("from,to,met\na,b,yes\nb,c,no", |_| {}, "--weight-column met"),
        ("h1,m1,h2,m2\nA,1,A,2\nA,2,A,3\nB,1,B,2\nB,3,B,2", |_| {}, "h1+m1,h2+m2"),
        ("school,from,to\nA,1,2\nA,2,3\nB,1,3\nB,3,2", |_| {}, "school+from,school+to"),
        ("author,paper,score\n1,East,40\n2,West,88\n3,West,50", |_| {}, "--places"),
        ("from_farm,to_farm\nf1,f2\nf2,f3", |_| {}, "--directed"),
        ("from,to,via\nann,bo,cy\nbo,cy,ann", |_| {}, "adjacency list"),
        ("from,to,item_count\na,b,400\nb,c,150", weighted, "--weight-column item_count"),
        (
            "from,to,num_of_item_moved\na,b,400\nb,c,150",
            weighted,
            "--weight-column num_of_item_moved",
        ),
        ("i,j,time\na,b,23:50\nb,c,00:10\nc,d,00:05", in_time, "past midnight"),
        ("i,j,date\na,b,29-05-22\nb,c,30-05-22", in_time, "the year first"),
        ("% bip unweighted\n1 1\n2 1", |_| {}, "may be a place"),
        ("kuvo,zermik\nAnn,x\nBo,x\nCy,y", |_| {}, "may be an edge"),
        ("from,to,no_of_pigs\na,b,400\nb,c,150", weighted, "--weight-column no_of_pigs"),
        ("from,to,total_time\na,b,400\nb,c,150", weighted, "--weight-column total_time"),
        ("a b 52011\nb c 180420\nc d 33108\nd e 97215", weighted, "times or ids"),
        ("source,target\n-4,1\n1,2\n-4,3\n-7,4", |_| {}, "`-4`"),
        ("von,nach,datum", |_| {}, "may be a header"),
        ("a b\nb a", weighted, "--mirrored"),
        ("a b\nb a\nb c\nc b\nc d\nd c\nd e", |_| {}, "as in a directed network"),
        ("kuvo,zermik\nf1,f2\nf2,f3", |options| options.is_for_outbreaks = true, "--directed"),
        ("i,j,start,end\na,b,2022-05-01,2022-05-04", in_time, "--inclusive-end"),
        (
            "i,j,t,state\na,b,1,on\na,b,5,off\nb,c,2,on\nb,c,9,off",
            in_time,
            "--event-column state=on",
        ),
        (
            "i,j,t,bis\na,b,1000,5000\nb,c,2000,1990\nc,d,3000,3500",
            in_time,
            "--end-column bis --skip-incomplete",
        ),
        (
            "patient,ward,von,bis\na,N,1,6\nb,N,2,8\nc,N,90,95",
            |options| options.places = true,
            "--time-column von --end-column bis",
        ),
    ];
    for &(text, set, saying) in cases {
        let doubts = try_read(text, set).unwrap().summary.doubts;
        assert!(doubts.len() == 1 && doubts[0].contains(saying), "{text}: {doubts:?}");
        let mut options = ReadOptions::default();
        set(&mut options);
        // A file that is only a header has nothing to read.
        if saying != "may be a header" {
            assert!(!advice::follow(text, &options).unwrap().is_empty(), "{text}");
        }
    }
}

#[test]
fn the_advice_of_each_stop_can_be_followed() {
    let cases: &[(&str, Set, &str)] = &[
        ("3 2\n1 2\n2 3", |_| {}, "count line"),
        ("AA,1,AAA,10,BBB,11\nAA,1,BBB,11,CCC,12\nBB,2,CCC,12,DDD,9", |_| {}, "two nodes"),
        ("a b 0\nb c 20\nc d 40\na c 60", weighted, "holds weights"),
        ("i,j,date\na,b,01/02/2022\nb,c,03/02/2022", in_time, "--time-format"),
        ("i,j,start,end\na,b,5,3\nb,c,1,2", in_time, "after its end"),
        ("i,j,start,end\na,b,2022-05-01,30", in_time, "unlike the times"),
        ("i,j,t\na,b,1\nb,c,", in_time, "empty or unknown"),
        ("i,j\na,b\nc,", |_| {}, "two node ids"),
        ("i,j\na,b\n#REF!,c", |_| {}, "spreadsheet's error"),
        ("from,to\na,b\nb,c\nSource: the ward's diary, 2022", |_| {}, "footnote"),
        ("pupil,class,club\na,x,u\nb,x,v\nc,y,u", |options| options.places = true, "the places"),
        ("who,x,y,z\na,1,0,1\nb,1,1,0\nc,0,1,1\nd,0,0,1", |_| {}, "0s and 1s"),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 count 4 duration 9 ] ]",
            weighted,
            "which attribute",
        ),
    ];
    for &(text, set, saying) in cases {
        let stop = try_read(text, set).map(|network| edges(&network)).expect_err(text);
        assert_says(&stop, &[saying]);
        let mut options = ReadOptions::default();
        set(&mut options);
        assert!(!advice::follow(text, &options).unwrap().is_empty(), "{text}");
    }
}

#[test]
fn what_cannot_change_the_answer_raises_none() {
    let labelled = String::from_iter((0..40).map(|row| {
        let [u, v] = [row % 7, (row % 7 + 1 + row % 5) % 7];
        format!(
            "{row},p{u},p{v},{},{},{},2022-05-{:02},{}\n",
            20 + u,
            u % 2,
            v % 2,
            1 + row / 2,
            1 + row / 14
        )
    }));
    let cases: [(&str, Set); 7] = [
        ("from,to,pendler\na,b,900\nb,c,40", |_| {}),
        ("from,to,von,bis\na,b,2022-05-01,2022-05-04\nb,c,2022-05-02,2022-05-03", weighted),
        ("from,to,room_number\na,b,12\nb,c,14", weighted),
        ("from,to,weight,rssi,kind\na,b,2,-70,home\nb,c,1,-81,work", weighted),
        ("from,to,start,end,duration\na,b,1,4,3\nb,c,2,3,1", in_time),
        ("a,c\nb,c", |_| {}),
        (&format!("id,from,to,score,sick1,sick2,date,week\n{labelled}"), |options| {
            weighted(options);
            in_time(options);
        }),
    ];
    for (text, set) in cases {
        assert_eq!(try_read(text, set).unwrap().summary.doubts, [""; 0], "{text}");
    }
}

#[test]
fn what_holds_no_edges_is_refused() {
    for (text, saying) in [
        ("source,target\n", "no rows"),
        ("ann\nbo\ncy", "one column"),
        ("version https://git-lfs.example/spec/v1\noid sha256:63\nsize 26", "Git LFS pointer"),
        ("ids,gender,ses\n1,1,2\n2,0,1\n3,1,2\n4,0,1\n5,1,1\n6,1,2", "table of nodes"),
        ("row_id,subject_id,stay_id,a_ward,b_ward\n7,1,50,3,4\n8,1,50,4,5\n9,2,51,5,5", "--places"),
        ("patient,ward,start,end\n", "no rows"),
        ("Time,Site,Vole1ID,Vole2ID\n", "no rows"),
        (
            "id,onset,sex,age\n1,2022-05-01,f,3\n2,2022-05-03,m,1\n3,2022-05-04,f,2",
            "table of nodes",
        ),
        ("0 2\n1 {}\n2 {}\n1 1\n2 {'weight': 3}\n2 0", "multiline adjacency list"),
        ("id,friend1,friend2\n1,2,3\n2,3,1\n3,1,2", "adjacency list"),
        ("id,met\np1,p2;p3\np2,p4\np3,p1", "several ids"),
        ("a,b\n#REF!,c\nc,d", "line 2: column 1 is `#REF!`"),
        ("from,to\na,b\nb,c\nSource: the ward's diary, 2022", "line 4"),
    ] {
        assert_says(&refusal(text), &[saying]);
    }
    assert_eq!(edges(&read("from,to,note\na,b,\"met\nat the gate at noon.\"")), "a-b");
    assert_eq!(edges(&read("id,node1,node2\n1,1,2\n2,2,3\n3,3,1")), "1-2 1-3 2-3");
}

#[test]
fn incomplete_rows_are_counted_and_their_people_kept() {
    let text = "from,to,date\na,b,2022-05-01\nc,,2022-05-01\nd,NA,2022-05-02\ne,f,\n#REF!,g,2022-05-02\nTotal,,5\n* two were not reached, and one declined";
    let network = try_read(text, |options| {
        in_time(options);
        options.skip_incomplete = true;
    });
    let network = network.unwrap();
    assert_eq!(
        (edges(&network).as_str(), network.graph.node_count(), network.summary.skipped),
        ("a-b", 7, 6)
    );
}

#[test]
fn the_first_row_is_read_back() {
    let stays = "id1,id2,start,end\np2,p3,2022-05-01,2022-05-10";
    let notes = try_read(stays, in_time).unwrap().summary.notes.join("\n");
    assert_says(
        &notes,
        &["p2 met p3 from 2022-05-01 to 2022-05-10", "times are in column 3 (`start`)"],
    );
}
