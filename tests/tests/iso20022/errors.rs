//! What is wrong with a model is said, with its place.

use super::*;

#[test]
fn faults_in_the_toml_form() {
    let component =
        |elements: &str| format!("[component.T]\nelements = [{elements}]\n[text.Max35Text]");
    let constraint = |keys: &str| format!("[text.T]\n[[text.T.constraint]]\nname = 'R'\n{keys}");
    let two = "[component.T]\nelements = [{ name = 'Name', type = 'xs:date' }, { name = 'Code', type = 'xs:date' }]";
    let cases = [
        "[text.T".to_owned(),
        "[componnet.T]".into(),
        "[text.T]\nmaxLength = 3".into(),
        "[text.T]\n[date.T]".into(),
        "[text.T]\nmin-length = 5\nmax-length = 3".into(),
        "[text.T]\npattern = '[a'".into(),
        "[text.T]\npattern = \"\\u0001\"".into(),
        "[text.T]\n[rate.Unused]\nlength = 3".into(),
        "[text.T]\nxsd-name = 'Document'".into(),
        "[code-set.T]\ncodes = [1, { name = 'Two' }]".into(),
        "[amount.T]\ncurrency = 'T'".into(),
        "[choice.T]".into(),
        "[external-schema.T]\nprocess-contents = 'loose'".into(),
        "[external-schema.T]\nnamespace = '##any urn:a'".into(),
        "[external-schema.T]\nnamespace = ''".into(),
        "[text.T]\n[header]\ndate = 'today'".into(),
        "[text.T]\n[abbreviations]\n'Two Words' = 'TW'".into(),
        "[text.T]\n[message-set.S]\nmessages = ['test.001.001.02']".into(),
        "[text.T]\n[message.pacs.008.001.08]".into(),
        "[text.T]\n[message.'../a.b']".into(),
        "root = 'A'\nwrapped = false\n[text.T]".into(),
        "namespace = ''\n[text.T]".into(),
        "namespace = 'http://www.w3.org/XML/1998/namespace'\n[text.T]".into(),
        component("{ name = 'Name', type = 'xs:NOTATION' }"),
        component("{ name = 'Name', type = 'Max35Txt' }"),
        component("{ name = 'Name', type = 'xs:strng' }"),
        component("{ name = 'Name' }, 'Code'"),
        component("{ name = 'Full Name', type = 'Max35Text' }"),
        component("{ name = 'Name', type = 'Max35Text', occurs = '0-1' }"),
        component("{ name = 'Name', type = 'Max35Text', occurs = '3..2' }"),
        component("{ name = 'Name', type = 'Max35Text', composite = false }"),
        component("{ name = 'Name', type = 'Max35Text' }, { name = 'Name', type = 'Max35Text' }"),
        component(
            "{ name = 'Name', type = 'Max35Text' }, { name = 'Code', type = 'Max35Text', tag = 'Nm' }",
        ),
        component(
            "{ name = 'Name', type = 'Max35Text', occurs = '0..1' }, { name = 'Data', type = 'U' }",
        ) + "\n[user-defined.U]",
        format!("{two}\nxors = [{{ elements = ['Name', 'Cod'] }}]"),
        format!("{two}\nxors = [{{ elements = ['Name', 'Code'] }}, {{ elements = ['Code'] }}]"),
        constraint("when.all = [{ present = '/A' }]"),
        constraint("must.all = []"),
        format!("{two}\n[[component.T.constraint]]\nname = 'R'\nelement = 'Nmae'"),
        constraint("must.any = [{ path = '/A', present = '/B' }, { is = 'x' }]"),
    ];
    let said =
        cases.map(|rest| format!("{rest}\n=> {}\n", errors(xsd_of("a.toml", &model(&rest)))));
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn faults_in_xmi() {
    let cases = [
        (r#"trace="_size""#, r#"trace="_gone""#),
        (r#"trace="_size""#, r#"trace="_size1""#),
        (r#"simpleType="_plain""#, r#"simpleType="_gone""#),
        (r#" simpleType="_plain""#, ""),
        ("Entry.2", "Entry.0"),
        (
            r#"currencyIdentifierSet="_currency""#,
            r#"currencyIdentifierSet="_gone""#,
        ),
        ("_start _when", "_start _fee"),
        (r#"maxOccurs="7""#, r#"maxOccurs="many""#),
        (r#"name="ISODate""#, r#"name="ISODate" length="10""#),
        (r#"flavour="001""#, r#"flavour="../x""#),
        (r#" flavour="001""#, ""),
        ("iso20022:Repository", "iso20022:Shelf"),
    ];
    let said = cases.map(|(old, new)| {
        let text = fixture_text("locker.iso20022").replace(old, new);
        format!(
            "{old} to {new}\n=> {}\n",
            errors(xsd_of("a.iso20022", &text))
        )
    });
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn faults_between_files() {
    let including = format!("include = ['b.toml']\n{}", model("[text.T]"));
    let run = |files: &[(&str, &str)]| errors(iso20022::xsd([folder(files).path()], &options()));
    assert_has(
        &run(&[("a.toml", &including)]),
        "1:12 cannot include \"b.toml\"",
    );
    assert_has(
        &run(&[("a.toml", &including), ("b.toml", "[date.T]")]),
        "the type `T` is defined twice",
    );
    let plain = model("[text.T]");
    assert_has(
        &run(&[("a.toml", &plain), ("b.toml", &plain)]),
        "the message `test.001.001.01` is defined twice",
    );
    assert_has(
        &run(&[("a.toml", &model("")), ("b.toml", "[date.T]")]),
        "a file that the model includes",
    );
}

#[test]
fn a_broken_message_does_not_stop_another() {
    let text = model(
        "[text.T]\n[message.'test.002.001.01']\nname = 'ReportV02'\nelements = [{ name = 'Value', type = 'Gone' }]",
    );
    let folder = folder(&[("a.toml", &text)]);
    let run = |options: Options| iso20022::xsd([folder.path()], &options);
    assert_has(&errors(run(options())), "`Gone` is not defined");
    assert_eq!(
        run(options().message("test.001.001.01"))
            .unwrap()
            .xsds
            .len(),
        1
    );
    let unknown = run(options().message("test.001.001.1")).unwrap_err();
    assert_eq!(
        unknown.to_string(),
        "there is no message `test.001.001.1`; did you mean `test.001.001.01`?"
    );
}

#[test]
fn messages_count_the_types_that_they_share_once_each() {
    let second = "[message.'test.002.001.01']\nname = 'ReportV02'\nelements = [{ name = 'Value', type = 'T' }]";
    let text = model(&format!("[code-set.T]\ncodes = ['A', 'B']\n{second}"));
    let loader = |total| {
        let mut limits = venetian::SchemaLimits::default();
        limits.total_particles = total;
        venetian::Loader::new().limits(limits)
    };
    let load = |total| loader(total).load_texts([("a.toml", &text)]).map(drop);
    assert!(load(6).is_ok());
    let refusal = "6:10 the messages together have more than the limit of 5 particles and codes \
        (if that is intended, raise the limit with `--schema-limit total-particles=N`)";
    assert_eq!(errors(load(5)), refusal);

    let (folder, small) = (folder(&[("a.toml", &text)]), options().loader(loader(5)));
    assert_eq!(errors(iso20022::xsd([folder.path()], &small)), refusal);
    assert_eq!(errors(iso20022::import([folder.path()], &small)), refusal);
    assert!(iso20022::xsd([folder.path()], &small.message("test.002.001.01")).is_ok());
}

#[test]
fn an_expression_is_held_to_the_limits_of_its_file() {
    let rule = "&lt;r a='' b='' c='' d='' e='' f='' g='' h='' i=''>&lt;r>&lt;mustBe>\
        &lt;c xmlns:x='http://www.w3.org/2001/XMLSchema-instance' x:type='Presence'>\
        &lt;leftOperand>/A&lt;/leftOperand>&lt;/c>&lt;/mustBe>&lt;/r>&lt;/r>";
    let xmi = format!(
        r#"<Repository><businessProcessCatalogue><topLevelCatalogueEntry>
        <messageDefinition name="ReportV01"><constraint name="C" expression="{rule}"/>
        <messageDefinitionIdentifier businessArea="test" messageFunctionality="001" flavour="001" version="01"/>
        </messageDefinition></topLevelCatalogueEntry></businessProcessCatalogue></Repository>"#
    );
    let status = |attributes| {
        let mut limits = venetian::SchemaLimits::default();
        limits.attributes = attributes;
        let loader = venetian::Loader::new().limits(limits);
        let rules = loader.load_texts([("a.iso20022", &xmi)]).unwrap().rules();
        format!("{:?}", rules.iter().find(|it| it.id == "C").unwrap().status)
    };
    assert_has(&status(9), "leads nowhere");
    assert_has(&status(8), "not understood");
}
