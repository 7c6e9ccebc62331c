use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;
use tenure_instrument::annotations;

const CLIENT: &str = r#"import java.util.*; import tenure.qual.*;
@NoRep @Immutable @OwnerParams("owner, data") @Where("owner <= data")
class Client<@Any T, U extends @Peer Object> {
    @Assignable Map.@Rep Entry<@OI T, ? extends @World U> entry;
    @Owned("this") Object @RepPar [] slots = new @Owned("this") Object @RepPar [1];
    @AssignsFields @Pure @Writes("this") Client() {}
    @Pure @Reads("this") @Trigger("v2") Object peek(@ReadOnly Client<T, U> this) { return (@RepRep @OwnPar Object) entry; }
    @Transform("v2") void next(Object fresh) {}
    @Transform(value = "v3", versions = true) void last(Object fresh) {}
}"#;

/// A folder with `qual.jar` and the sources, and the sources' paths.
fn unpacked() -> (TempDir, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    annotations::write_to(&folder.path().join("qual.jar")).unwrap();
    annotations::write_to(folder.path()).unwrap();
    (folder, annotations::sources().into_iter().map(|(path, _)| path).collect())
}

fn run(folder: &TempDir, command: &str, more: &[String]) -> String {
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).args(more).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_jars_classes_are_what_javac_makes_of_the_sources() {
    let (folder, sources) = unpacked();
    run(&folder, "javac --release 8 -Xlint:all,-options -Xdoclint:all -Werror -d classes", &sources);
    let classes = sources.iter().filter(|path| !path.contains("package-info"));
    let classes: Vec<String> = classes.map(|path| path.trim_end_matches(".java").replace('/', ".")).collect();
    // The order of the constant pool is free, so lines that show its indices are left out.
    let describe = |classpath: &str| -> Vec<String> {
        let listing = run(&folder, &format!("javap -v -cp {classpath}"), &classes);
        let is_incidental =
            |line: &str| ["#", "Classfile", "Last modified", "checksum"].iter().any(|word| line.contains(word));
        listing.lines().filter(|line| !is_incidental(line)).map(str::to_owned).collect()
    };
    let expected = describe("classes");
    for fact in ["major version: 52", "RetentionPolicy;.CLASS", "ElementType;.TYPE_USE", "boolean versions()", "false"]
    {
        assert!(expected.iter().any(|line| line.contains(fact)), "{fact}");
    }
    assert_eq!(describe("qual.jar"), expected);
}

#[test]
fn java_8_code_compiles_against_the_jar_alone() {
    let (folder, _) = unpacked();
    fs::write(folder.path().join("Client.java"), CLIENT).unwrap();
    run(&folder, "javac --release 8 -cp qual.jar -d classes Client.java", &[]);
    let written: Vec<_> =
        fs::read_dir(folder.path().join("classes")).unwrap().map(|file| file.unwrap().file_name()).collect();
    assert_eq!(written, ["Client.class"]);
}

#[test]
fn the_jar_holds_every_annotations_source_and_the_pom() {
    let mut jar = zip::ZipArchive::new(std::io::Cursor::new(annotations::jar())).unwrap();
    let mut text = |path: &str| std::io::read_to_string(jar.by_name(path).expect(path)).unwrap();
    assert_eq!(text("META-INF/maven/tenure/tenure-qual/pom.xml"), annotations::pom());
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("java/tenure/qual")).unwrap().flatten();
    for file in files.filter(|file| file.file_name() != "package-info.java") {
        assert_eq!(
            text(&format!("tenure/qual/{}", file.file_name().display())),
            fs::read_to_string(file.path()).unwrap()
        );
    }
}

#[test]
fn the_pom_is_written_on_request_and_a_failure_names_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let pom = folder.path().join("new/qual.pom");
    annotations::write_to(&pom).unwrap();
    assert_eq!(fs::read_to_string(&pom).unwrap(), annotations::pom());
    assert!(annotations::write_to(&pom.join("qual.jar")).unwrap_err().contains("qual.jar"));
}
