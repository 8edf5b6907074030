//! Tests of node tables, node lists, line lists and plans.

use graphio::{PlanKind, Quantity, read_link_groups, read_node_list, read_plan, spreadsheet_safe};

use super::*;

#[test]
fn node_tables_as_saved() {
    for text in [
        "node,utility,group\na,0.5,x\nb,2,y\nz,1,x\n",
        "Ward list\n\n Node ; UTILITY ; Group\r\na;0,5;x\r\n;;\r\nb;2;y\r\nz;1;x",
        ",node,utility,group\n0,a,0.5,x\n1,b,2,y\n2,z,1,x\n",
        ",utility,group\na,0.5,x\nb,2,y\nz,1,x\n",
        "\"node\" \"utility\" \"group\"\n\"1\" \"a\" 0.5 \"x\"\n\"2\" \"b\" 2 \"y\"\n\"3\" \"z\" 1 \"x\"\n",
        "group\tutility\tid\nx\t0.5\ta\ny\t2\tb\nx\t1\tz\n",
    ] {
        let mut network = read("a b\nb c");
        let table = network.add_node_table(&source(text)).unwrap();
        assert_eq!(network.graph.node_count(), 4, "{text:?}");
        assert_eq!(
            table.numbers("utility", Quantity::Utility, 4).unwrap(),
            [Some(0.5), Some(2.0), None, Some(1.0)],
            "{text:?}"
        );
        assert_eq!(table.groups("group").unwrap().members, [vec![0, 3], vec![1]], "{text:?}");
    }
}

#[test]
fn headerless_tables_go_by_position_and_groups_may_overlap() {
    let table =
        read("1 2\n2 3").add_node_table(&source("1\tA\tF\n2\tB\tM\n1\tB\tF\n3\t-\tM")).unwrap();
    assert_eq!(table.groups("2").unwrap().members, [vec![0], vec![1, 0]]);
}

#[test]
fn bad_node_tables_name_their_line() {
    let table = |text: &str| read("a b").add_node_table(&source(text));
    let numbers = |text: &str, quantity| {
        table(text).unwrap().numbers("2", quantity, 2).unwrap_err().to_string()
    };
    assert_says(&numbers("node,utility\na,1\nb,-2", Quantity::Utility), &["input, line 3", "-2"]);
    assert_says(
        &numbers("node,acceptance\na,1.5", Quantity::Acceptance),
        &["line 2", "from 0 to 1"],
    );
    assert_says(&numbers("node,gamma\na,0", Quantity::Gamma), &["line 2", "above 0"]);
    assert_says(&numbers("node,utility\na,1\na,2", Quantity::Utility), &["line 3", "earlier row"]);
    assert_says(
        &table("node,group\na,x\nb,").unwrap().groups("group").unwrap_err().to_string(),
        &["line 3", "empty"],
    );
    assert_says(
        &table("node,group\nq,x").unwrap_err().to_string(),
        &["none of the network's nodes"],
    );
    assert_eq!(table("node,utilty\na,1").unwrap().near_miss(Quantity::Utility), Some("utilty"));
    assert_eq!(table("node,host\na,1").unwrap().near_miss(Quantity::Cost), None);
}

#[test]
fn lists_of_nodes_as_saved() {
    let labels = read("Bo Li,a\na,b\nb,c").labels;
    let list = |text: &str| {
        read_node_list(&source(text), &labels).map_err(|error| error.to_message().to_string())
    };
    for text in [
        "Bo Li\nb\n",
        "# today\nBo Li , b",
        "Cases so far\nNode\r\nBo Li\r\n\r\n\"b\"",
        ",0\n0,Bo Li\n1,b",
        "\"\",\"x\"\n\"1\",\"Bo Li\"\n\"2\",\"b\"",
        "id;infected\nBo Li;yes\na;0\nb;1",
    ] {
        assert_eq!(list(text), Ok(vec![0, 2]), "{text:?}");
    }
    assert_says(&list("a\nB").unwrap_err(), &["line 2", "`B`", "did you mean `b`"]);
}

#[test]
fn plans_read_back_ids_that_look_like_formulas() {
    let network = read("=SUM(A1),'=SUM(A1)\n'=SUM(A1),-5\n-5,#x");
    let labels = &network.labels;
    let cells: Vec<_> = network
        .graph
        .nodes()
        .map(|node| spreadsheet_safe(&labels.get(node)).into_owned())
        .collect();
    assert_eq!(cells, ["#x", "''=SUM(A1)", "-5", "'=SUM(A1)"]);
    let plan =
        read_plan(&source(format!("node\n{}", cells.join("\n"))), labels, PlanKind::Nodes).unwrap();
    assert!(plan.iter().map(|row| row.item).eq(0..4));
}

#[test]
fn plans_of_links_groups_and_steps() {
    let network = read("a b\nb c");
    let plan = |text: &str, kind| {
        read_plan(&source(text), &network.labels, kind)
            .map_err(|error| error.to_message().to_string())
    };
    assert_eq!(
        plan("Target;Source\na;b", PlanKind::Links).map(|rows| (rows[0].item, rows[0].target)),
        Ok((1, Some(0)))
    );
    assert_eq!(plan("node,step,gain\nb,2,0.5", PlanKind::Nodes).unwrap()[0].step, Some(2));
    let names = ["east wing".to_owned()];
    assert_says(
        &plan("group\neast wing\neast wnig", PlanKind::Groups(&names)).unwrap_err(),
        &["line 3", "`east wing`"],
    );
    assert_says(&plan("source,target\na,b", PlanKind::Nodes).unwrap_err(), &["--target links"]);

    let groups = |text: &str| {
        read_link_groups(&source(text), &network.graph, &network.labels)
            .map_err(|error| error.to_message().to_string())
    };
    assert_eq!(groups("source,target,group\na,b,x\nc,b,x").unwrap().members, [[(0, 1), (2, 1)]]);
    assert_says(&groups("source,target,group\na,c,x").unwrap_err(), &["line 2", "no link"]);
}
