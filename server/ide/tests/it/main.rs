mod damage;
mod editing;
mod fixes;
mod history;
mod owners;
mod workspace;
mod writing;
