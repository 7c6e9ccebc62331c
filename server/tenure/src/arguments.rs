//! The command line's grammar and help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::config::{DISCIPLINES, RANKINGS, Settings, UNANNOTATED};

/// Checks who owns, and who may change, each object in a Java program.
#[derive(Parser)]
#[command(
    name = "tenure",
    version,
    after_help = "\
Examples:
  tenure audit                        Find private state that gets out; needs no annotations
  tenure check src                    Check the ownership annotations under src
  tenure explain src/Order.java:12    Say why line 12 has the qualifiers it has
  tenure infer --diff                 Show the annotations that could be written

Exit status: 0 no error, 1 errors found, 2 Tenure could not do the job."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report uses that break an ownership annotation
    #[command(after_help = "\
Examples:
  tenure check
  tenure check --format sarif > tenure.sarif
  tenure check --write-baseline tenure-baseline.json    Accept today's findings
  tenure check --baseline tenure-baseline.json          Fail only on new ones")]
    Check(Check),
    /// Report private mutable state that gets out of its object; needs no annotations
    #[command(after_help = "Examples:\n  tenure audit src/main/java\n  tenure audit --deny-warnings --format github")]
    Audit(Check),
    /// Print the inferred qualifiers, or write them into the sources
    #[command(
        after_help = "Examples:\n  tenure infer --format json\n  tenure infer --diff\n  tenure infer --write --style comment"
    )]
    Infer(Infer),
    /// Say why a place has its qualifier, or what a diagnostic code means
    #[command(
        after_help = "Examples:\n  tenure explain src/Order.java:12\n  tenure explain src/Order.java:12:30 src\n  tenure explain exposed-rep"
    )]
    Explain(Explain),
    /// Draw who owns whom as nested boxes
    #[command(
        after_help = "Examples:\n  tenure graph --out ownership.html\n  tenure graph --focus com.example.Order --out order.svg"
    )]
    Graph(Graph),
    /// Write a copy of the sources with the run-time checks inserted
    #[command(after_help = "Example:\n  tenure instrument src/main/java --out target/instrumented")]
    Instrument(Instrument),
    /// Write the tenure.qual annotations, as sources or as a jar
    #[command(
        after_help = "Examples:\n  tenure annotations --out src/main/java\n  tenure annotations --out lib/tenure-qual.jar"
    )]
    Annotations {
        /// A folder for the sources, or a file that ends in .jar or .pom
        #[arg(long, value_name = "PATH")]
        out: PathBuf,
    },
    /// Run the language server on standard input and output
    Server {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a script that completes Tenure's commands in a shell
    #[command(after_help = "Example:\n  tenure completions bash > ~/.local/share/bash-completion/completions/tenure")]
    Completions { shell: clap_complete::Shell },
    /// Show what Tenure makes of the Java
    #[command(subcommand)]
    Debug(Debug),
}

#[derive(Subcommand)]
pub enum Debug {
    /// Print what each call, field access and `new` resolves to
    Resolve(Inputs),
}

#[derive(Args)]
pub struct Check {
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE", conflicts_with = "write_baseline")]
    pub baseline: Option<PathBuf>,
    /// Accept all present findings by listing them in this file
    #[arg(long, value_name = "FILE")]
    pub write_baseline: Option<PathBuf>,
    /// Exit with 1 on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sarif,
    Github,
}

#[derive(Args)]
pub struct Infer {
    #[arg(long, value_enum, default_value = "text")]
    pub format: ListFormat,
    /// Write the qualifiers that differ from the default into the sources
    #[arg(long)]
    pub write: bool,
    /// Print the edit that --write makes, as a unified diff
    #[arg(long, conflicts_with = "format")]
    pub diff: bool,
    /// `@Rep` or `/*@Rep*/` [default: each file's own; comments if tenure.qual is not there]
    #[arg(long, value_enum)]
    pub style: Option<Style>,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ListFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Style {
    Annotation,
    Comment,
}

#[derive(Args)]
pub struct Explain {
    /// A place, whose workspace is the project around it unless paths follow; or a code. With neither, the codes are listed
    #[arg(value_name = "FILE:LINE[:COLUMN]|CODE")]
    pub subject: Option<String>,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub struct Graph {
    /// Ends in .svg, .html or .dot
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Draw only this class or package, and what it owns
    #[arg(long, value_name = "NAME")]
    pub focus: Option<String>,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub struct Instrument {
    /// A folder apart from the sources
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
#[command(next_help_heading = "Settings, which are also keys of tenure.toml")]
pub struct Inputs {
    /// The files and folders that make up the workspace [default: .]
    #[arg(value_name = "PATH", help_heading = None::<&str>)]
    pub paths: Vec<PathBuf>,
    /// The ownership rules; auto runs each whose annotations occur [default: auto]
    #[arg(long, value_parser = PossibleValuesParser::new(DISCIPLINES))]
    discipline: Option<String>,
    /// Whether a type with no qualifier is inferred or takes a fixed default [default: infer]
    #[arg(long, value_parser = PossibleValuesParser::new(UNANNOTATED))]
    unannotated: Option<String>,
    /// Whether only an object's owner and peers may change it [default: true]
    #[arg(long, value_name = "BOOL")]
    modifier: Option<bool>,
    /// Prefer @Rep for what an object allocates, or @Any as the paper does [default: owned]
    #[arg(long, value_parser = PossibleValuesParser::new(RANKINGS))]
    ranking: Option<String>,
    /// Jars and class folders, joined as for java
    #[arg(long, value_name = "PATHS")]
    classpath: Vec<OsString>,
    /// The JDK's folder [default: JAVA_HOME, then the java on PATH]
    #[arg(long, value_name = "DIR")]
    jdk: Option<PathBuf>,
    /// The sources' encoding [default: the build file's, else detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Leave out the files that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// A stub file, or a folder of them, that describes library methods; may be repeated
    #[arg(long, value_name = "PATH")]
    stubs: Vec<PathBuf>,
}

impl Inputs {
    pub fn settings(&self) -> Settings {
        let classpath = self.classpath.iter().flat_map(std::env::split_paths);
        Settings {
            discipline: self.discipline.clone(),
            unannotated: self.unannotated.clone(),
            modifier: self.modifier,
            ranking: self.ranking.clone(),
            classpath: classpath.filter(|entry| !entry.as_os_str().is_empty()).collect(),
            jdk: self.jdk.clone(),
            encoding: self.encoding.clone(),
            exclude: self.exclude.clone(),
            stubs: self.stubs.clone(),
            ..Settings::default()
        }
    }
}
