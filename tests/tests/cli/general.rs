//! What all commands share, and `check`.

use super::*;

#[test]
fn every_command_has_an_example() {
    let project = Project::new();
    let mut commands = vec![String::new()];
    let mut leaves = 0;
    while let Some(command) = commands.pop() {
        let help = project.run(&format!("{command} --help")).out;
        let Some((_, listed)) = help.split_once("Commands:\n") else {
            assert!(
                help.contains("Example") && help.contains(&format!("venetian{command} ")),
                "{help}"
            );
            leaves += 1;
            continue;
        };
        let names = listed
            .lines()
            .map_while(|line| line.split_whitespace().next());
        commands.extend(
            names
                .filter(|name| *name != "help")
                .map(|name| format!("{command} {name}")),
        );
    }
    assert!(leaves >= 5);
}

#[test]
fn the_help_names_wsdl_and_what_implies_rules() {
    let project = Project::new();
    let help = |command: &str| {
        let help = project.run(&format!("{command} --help")).out;
        Vec::from_iter(help.split_whitespace()).join(" ")
    };
    for command in [
        "check", "convert", "diff", "outline", "rust", "sample", "validate",
    ] {
        assert!(help(command).contains("WSDL"), "{command}");
    }
    let implied = "--rules-file, --profile, --codes and --previous imply this";
    assert!(help("validate").contains(implied));
}

#[test]
fn usage_errors_are_status_2() {
    let project = Project::new();
    project.run("valdate").expect(2, &["validate"]);
    project.run("validate").expect(2, &["<FILE>"]);
    project
        .run("check order.xsd --map nothing")
        .expect(2, &["PREFIX=DIR"]);
    project.run("check absent.xsd").expect(2, &["absent.xsd"]);
    project.run("completions bash").expect(0, &["--max-depth"]);
}

#[test]
fn check_shows_the_faulty_line() {
    let project = Project::new();
    project
        .run("check order.xsd")
        .expect(0, &["ok: 2 files, 1 root element"]);
    project.write("order.xsd", SCHEMA.replace("\"Name\"", "\"Nane\""));
    let run = project.run("check order.xsd");
    run.expect(
        1,
        &[
            "order.xsd:8:",
            "type=\"Nane\"",
            "^^^^",
            "did you mean",
            "invalid: 1 error",
        ],
    );
    assert!(!run.out.contains('\u{1b}'));
    project
        .run("validate --schema order.xsd good.xml")
        .expect(2, &["order.xsd:8:"]);
}

#[test]
fn remote_locations_resolve_through_the_flags() {
    let project = Project::new();
    project.write(
        "remote.xsd",
        SCHEMA.replace("types.xsd", "https://example.invalid/x/types.xsd"),
    );
    project.write(
        "catalog.xml",
        r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
             <uri name="https://example.invalid/x/types.xsd" uri="types.xsd"/></catalog>"#,
    );
    project.run("check remote.xsd").expect(1, &["--map"]);
    project
        .run("check remote.xsd --map https://example.invalid/x/=.")
        .expect(0, &[]);
    project
        .run("check remote.xsd --catalog catalog.xml")
        .expect(0, &[]);
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    for (file, code) in [("good.xml", 0), ("bad.xml", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let project = Project::new();
        let mut command = project.command(&format!("validate --schema order.xsd {file}"));
        let run = Run::from(command.stdout(writer).output().unwrap());
        assert_eq!((run.code, run.err.as_str()), (code, ""));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let project = Project::new();
    for arguments in [
        "validate --schema order.xsd good.xml",
        "check order.xsd",
        "completions zsh",
        "--help",
    ] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        Run::from(project.command(arguments).stdout(full).output().unwrap())
            .expect(2, &["standard output"]);
    }
}
