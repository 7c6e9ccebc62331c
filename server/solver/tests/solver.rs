//! The solver against exhaustive search, and its blame and routes on a chain.

use tenure_solver::{Constraint, ConstraintId, Relation, RelationId, Set, Solver, Value, Var};

const VALUES: Value = 3;
const VARS: u32 = 6;

/// A solver with its variables, and the constraints and relations to give it.
fn random_problem(seed: u64) -> (Solver, Vec<Constraint>, Vec<Relation>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut table = || {
        let allowed: Vec<_> = (0..27).map(|_| random.u8(..100) < 55).collect();
        Relation::ternary(VALUES, |a, b, c| allowed[usize::from(a * 9 + b * 3 + c)])
    };
    let relations = vec![table(), table(), table()];
    let mut solver = Solver::new(relations.clone());
    let vars: Vec<_> = (0..VARS).map(|_| solver.var(Set(0b111), random.u8(..VALUES))).collect();
    let constraint = |_| {
        let vars = [(); 3].map(|()| vars[random.usize(..vars.len())]);
        Constraint { relation: RelationId(random.u16(..3)), vars, stage: random.u8(..3), is_written: false }
    };
    (solver, (0..2 + seed % 10).map(constraint).collect(), relations)
}

fn solutions<'a>(
    constraints: &'a [Constraint],
    relations: &'a [Relation],
) -> impl Iterator<Item = impl Fn(Var) -> Value> + 'a {
    let assignment = |number: u32| move |var: Var| (number / 3_u32.pow(var.0 - 1) % 3) as Value;
    (0..3_u32.pow(VARS)).map(assignment).filter(|value| {
        constraints.iter().all(|each| relations[usize::from(each.relation.0)].holds(each.vars.map(value)))
    })
}

#[test]
fn it_finds_conflicts_only_where_there_are_some_and_then_the_best_of_the_rest() {
    let mut unsatisfiable = 0;
    for seed in 0..1500 {
        let (mut solver, all, relations) = random_problem(seed);
        all.iter().for_each(|&constraint| _ = solver.constrain(constraint));
        solver.check(true);
        assert!(solver.undecided().is_empty(), "seed {seed}");
        assert_eq!(solver.conflicts().is_empty(), solutions(&all, &relations).next().is_some(), "seed {seed}");
        unsatisfiable += usize::from(!solver.conflicts().is_empty());

        let kept: Vec<_> = all
            .iter()
            .zip(0..)
            .filter(|&(_, id)| !solver.is_set_aside(ConstraintId(id)))
            .map(|(each, _)| *each)
            .collect();
        for (var, value) in (1..=VARS).flat_map(|var| (0..VALUES).map(move |value| (Var(var), value))) {
            solver.prefer(var, Set::of(value));
        }
        let row = |value: &dyn Fn(Var) -> Value| (1..=VARS).map(|var| value(Var(var))).collect::<Vec<_>>();
        let best = solutions(&kept, &relations).map(|value| row(&value)).min();
        assert_eq!(Some(row(&|var| solver.value(var))), best, "seed {seed}");
    }
    assert!(
        (100..1400).contains(&unsatisfiable),
        "{unsatisfiable} problems had no solution, so one side is hardly tested"
    );
}

#[test]
fn the_latest_stage_is_blamed_and_the_route_leads_to_what_was_written() {
    let mut solver =
        Solver::new(vec![Relation::binary(2, |a, b| a <= b), Relation::unary(Set::of(1)), Relation::unary(Set::of(0))]);
    let [a, b, c, bystander] = [(); 4].map(|()| solver.var(Set(0b11), 0));
    let mut add = |relation, first, last, stage, is_written| {
        solver.constrain(Constraint {
            relation: RelationId(relation),
            vars: [first, Var::UNUSED, last],
            stage,
            is_written,
        })
    };
    let demand = add(2, Var::UNUSED, c, 2, false);
    let second = add(0, b, c, 1, false);
    add(0, bystander, c, 1, false);
    let first = add(0, a, b, 1, false);
    let written = add(1, Var::UNUSED, a, 0, true);

    solver.check(true);
    let [conflict] = solver.conflicts() else { panic!("{:?}", solver.conflicts()) };
    assert_eq!(conflict.constraint, demand);
    assert_eq!(
        conflict.route.iter().map(|step| step.constraint).collect::<Vec<_>>(),
        [second, first, written].map(Some)
    );
    assert_eq!([a, b, c, bystander].map(|var| solver.value(var)), [1, 1, 1, 0]);
    assert_eq!(solver.why_not(b, Set::of(0)).len(), 2);
}

#[test]
fn constraints_that_come_later_are_solved_on_top_and_the_changes_are_told() {
    for seed in 0..1500 {
        let (mut solver, all, relations) = random_problem(seed);
        solver.check(false);
        for (constraints, count) in all.chunks(2).zip((2..).step_by(2)) {
            let before: Vec<_> = (1..=VARS).map(|var| (Var(var), solver.value(Var(var)))).collect();
            constraints.iter().for_each(|&constraint| _ = solver.constrain(constraint));
            let changed = solver.check(false);
            assert!(
                before.iter().all(|(var, value)| solver.value(*var) == *value || changed.contains(var)),
                "seed {seed}"
            );
            let given = &all[..count.min(all.len())];
            assert_eq!(solver.set_aside_count() == 0, solutions(given, &relations).next().is_some(), "seed {seed}");
            for (each, _) in given.iter().zip(0..).filter(|&(_, id)| !solver.is_set_aside(ConstraintId(id))) {
                assert!(
                    relations[usize::from(each.relation.0)].holds(each.vars.map(|var| solver.value(var))),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_check_afresh_blames_as_one_check_would_whatever_came_before() {
    for seed in 0..1500 {
        let ((mut stepwise, all, _), (mut at_once, ..)) = (random_problem(seed), random_problem(seed));
        for &constraint in &all {
            at_once.constrain(constraint);
            stepwise.constrain(constraint);
            stepwise.check(false);
        }
        at_once.check(true);
        stepwise.check_afresh((0..all.len() as u32).map(ConstraintId).collect());
        assert_eq!(stepwise.conflicts(), at_once.conflicts(), "seed {seed}");
    }
}

/// A row of equal variables, of which only the first would rather be 1.
fn row_of_equals(length: usize) -> (Solver, Vec<Var>) {
    let mut solver = Solver::new(vec![Relation::binary(2, |a, b| a == b)]);
    let vars: Vec<_> = (0..length).map(|at| solver.var(Set(0b11), Value::from(at == 0))).collect();
    for pair in vars.windows(2) {
        let vars = [pair[0], Var::UNUSED, pair[1]];
        solver.constrain(Constraint { relation: RelationId(0), vars, stage: 0, is_written: false });
    }
    (solver, vars)
}

#[test]
fn few_shared_variables_move_where_few_will_do() {
    for first_shared in [0, 1] {
        let (mut solver, vars) = row_of_equals(100);
        vars[first_shared..].iter().for_each(|&var| solver.share(var));
        solver.check(false);
        assert!(vars.iter().all(|&var| solver.value(var) == 0));
    }
}

#[test]
fn a_long_check_pauses_all_along() {
    let pauses = std::cell::Cell::new(0);
    row_of_equals(50_000).0.check_pausing(&|| pauses.set(pauses.get() + 1));
    assert!(pauses.get() >= 50, "{pauses:?}");
}
