//! The JDK and the class path, searched as one.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::class::{self, Module};
use crate::container::{Container, binary_name};
use crate::image::Image;
use crate::jdk::{self, Runtime};
use crate::types::ClassSig;

/// The compiled classes that a workspace can see. The JDK comes first, then the class path in order.
#[derive(Default)]
pub struct Libraries {
    image: Option<Image>,
    containers: Vec<Container>,
    /// How many of the first containers are the jars of a Java 8 runtime.
    jdk_jars: usize,
    /// For each binary name, its container and its place among that container's classes.
    index: FxHashMap<Box<str>, (usize, usize)>,
    decoded: DashMap<String, Option<Arc<ClassSig>>, FxBuildHasher>,
    packages: OnceLock<BTreeSet<Box<str>>>,
    classpath_modules: OnceLock<Vec<Module>>,
    /// One message for each file, however many of its classes are damaged.
    problems: DashMap<PathBuf, String>,
}

impl Libraries {
    /// Indexes the libraries. What cannot be read is left out, and named in [`Self::problems`].
    pub fn open(jdk_home: Option<&Path>, classpath: &[PathBuf]) -> Libraries {
        let mut libraries = Libraries::default();
        let release = jdk_home.and_then(jdk::release).unwrap_or(u32::MAX);
        match jdk_home.map(|home| (home, jdk::runtime(home))) {
            Some((_, Some(Runtime::Image(path)))) => match Image::open(&path) {
                Ok(image) => libraries.image = Some(image),
                Err(why) => libraries.report(&path, &why),
            },
            Some((_, Some(Runtime::Jars(jars)))) => libraries.add(&jars, release),
            Some((home, None)) => libraries.report(home, "it is not a JDK"),
            None => {}
        }
        libraries.jdk_jars = libraries.containers.len();
        libraries.add(classpath, release);
        libraries
    }

    fn add(&mut self, paths: &[PathBuf], release: u32) {
        let opened: Vec<_> = paths.par_iter().map(|path| Container::open(path, release)).collect();
        self.index.reserve(opened.iter().flatten().map(|container| container.classes.len()).sum());
        for (path, container) in paths.iter().zip(opened) {
            match container {
                Ok(container) => {
                    for (place, class) in container.classes.iter().enumerate() {
                        self.index.entry(binary_name(class).into()).or_insert((self.containers.len(), place));
                    }
                    self.containers.push(container);
                }
                Err(why) => self.report(path, &why),
            }
        }
        self.index.remove("module-info");
    }

    fn report(&self, path: &Path, why: &str) {
        let message = format!("cannot read {}: {why}", path.display());
        // Keeping the least makes the message independent of the order in which threads met the damage.
        let mut kept = self.problems.entry(path.to_owned()).or_insert_with(|| message.clone());
        if message < *kept {
            *kept = message;
        }
    }

    pub fn has_package(&self, package: &str) -> bool {
        let of_class_path = || self.index.keys().filter_map(|class| Some(class.rsplit_once('.')?.0.into())).collect();
        self.image.as_ref().is_some_and(|image| image.has_package(package))
            || self.packages.get_or_init(of_class_path).contains(package)
    }

    pub fn has_jdk(&self) -> bool {
        self.image.is_some() || self.jdk_jars > 0
    }

    /// Whether there is a class file of this name. Nothing is decoded, so it may yet prove corrupt.
    pub fn contains(&self, binary_name: &str) -> bool {
        self.index.contains_key(binary_name)
            || self.image.as_ref().is_some_and(|image| image.find_class(binary_name).is_some())
    }

    /// The class of this name, decoded on first use.
    pub fn class(&self, binary_name: &str) -> Option<Arc<ClassSig>> {
        if let Some(known) = self.decoded.get(binary_name) {
            return known.clone();
        }
        let (path, bytes) = self.read(binary_name)?;
        let decoded = bytes.and_then(|bytes| Ok(class::decode(&bytes)?));
        let class = match decoded {
            Ok(class) if class.name == binary_name => Ok(Arc::new(class)),
            Ok(class) => Err(format!("its file holds {} instead", class.name)),
            Err(why) => Err(why),
        };
        let class = class.map_err(|why| self.report(&path, &format!("class {binary_name}: {why}"))).ok();
        self.decoded.entry(binary_name.to_owned()).or_insert(class).clone()
    }

    /// The file that holds a class, and the class's bytes.
    fn read(&self, binary_name: &str) -> Option<(PathBuf, ClassBytes<'_>)> {
        if let Some(image) = &self.image
            && let Some(location) = image.find_class(binary_name)
        {
            return Some((image.path.clone(), image.read(&location)));
        }
        let &(container, place) = self.index.get(binary_name)?;
        let container = &self.containers[container];
        let class = &container.classes[place];
        Some((container.file_of(class), container.read(class).map(Cow::Owned)))
    }

    /// The packages that `import module M;` brings, with those of `requires transitive`, sorted.
    pub fn module_exports(&self, module: &str) -> Vec<String> {
        let mut packages = BTreeSet::new();
        let mut seen = BTreeSet::new();
        let mut pending = vec![module.to_owned()];
        while let Some(name) = pending.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            let in_jdk = self.jdk_module(&name);
            let found = in_jdk.as_ref().or_else(|| self.classpath_modules().iter().find(|found| found.name == name));
            if let Some(found) = found {
                packages.extend(found.exports.iter().cloned());
                pending.extend(found.transitive_requires.iter().cloned());
            }
        }
        packages.into_iter().collect()
    }

    fn jdk_module(&self, name: &str) -> Option<Module> {
        let image = self.image.as_ref()?;
        let module = image.read(&image.find_module(name)?).and_then(|bytes| Ok(class::decode_module(&bytes)?));
        module.map_err(|why| self.report(&image.path, &format!("module {name}: {why}"))).ok()
    }

    fn classpath_modules(&self) -> &[Module] {
        let module_of = |container: &Container| {
            let path = container.classes.iter().find(|path| binary_name(path) == "module-info")?;
            let module = container.read(path).and_then(|bytes| Ok(class::decode_module(&bytes)?));
            module.map_err(|why| self.report(&container.file_of(path), &format!("module-info: {why}"))).ok()
        };
        self.classpath_modules.get_or_init(|| self.containers.iter().filter_map(module_of).collect())
    }

    /// One message for each missing or corrupt file met so far, sorted.
    pub fn problems(&self) -> Vec<String> {
        let sorted: BTreeSet<String> = self.problems.iter().map(|problem| problem.value().clone()).collect();
        sorted.into_iter().collect()
    }
}

type ClassBytes<'a> = Result<Cow<'a, [u8]>, String>;
