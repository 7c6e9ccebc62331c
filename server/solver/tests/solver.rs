//! The solver against exhaustive search, and its blame and routes on a chain.

use tenure_solver::{Constraint, ConstraintId, Problem, Relation, RelationId, Set, Solver, Value, Var};

const VALUES: Value = 3;
const VARS: u32 = 6;

fn random_problem(seed: u64) -> (Problem, Vec<Relation>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut table = || {
        let allowed: Vec<_> = (0..27).map(|_| random.u8(..100) < 55).collect();
        Relation::ternary(VALUES, |a, b, c| allowed[usize::from(a * 9 + b * 3 + c)])
    };
    let relations = vec![table(), table(), table()];
    let mut problem = Problem::new(relations.clone());
    let vars: Vec<_> = (0..VARS).map(|_| problem.var(Set(0b111), random.u8(..VALUES))).collect();
    for _ in 0..random.usize(2..12) {
        let vars = [(); 3].map(|()| vars[random.usize(..vars.len())]);
        problem.constrain(Constraint {
            relation: RelationId(random.u16(..3)),
            vars,
            stage: random.u8(..3),
            is_written: false,
        });
    }
    (problem, relations)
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
        let (problem, relations) = random_problem(seed);
        let all = problem.constraints().to_vec();
        let mut solver = Solver::check(problem);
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
    let mut problem = Problem::new(vec![
        Relation::binary(2, |a, b| a <= b),
        Relation::unary(Set::of(1)),
        Relation::unary(Set::of(0)),
    ]);
    let [a, b, c, bystander] = [(); 4].map(|()| problem.var(Set(0b11), 0));
    let mut add = |relation, first, last, stage, is_written| {
        problem.constrain(Constraint {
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

    let solver = Solver::check(problem);
    let [conflict] = solver.conflicts() else { panic!("{:?}", solver.conflicts()) };
    assert_eq!(conflict.constraint, demand);
    assert_eq!(
        conflict.route.iter().map(|step| step.constraint).collect::<Vec<_>>(),
        [second, first, written].map(Some)
    );
    assert_eq!([a, b, c, bystander].map(|var| solver.value(var)), [1, 1, 1, 0]);
    assert_eq!(solver.why_not(b, Set::of(0)).len(), 2);
}
