//! Carries a [`State`] through the branches of a body, in one pass: a loop's second round is not followed.

use std::mem;

use tenure_java::flow::Control;

use super::state::{State, Variable};

/// A construct that has been opened.
struct Open {
    opening: Control,
    /// What its next branch starts from.
    entry: State,
    /// The branches that have reached its end.
    done: State,
    /// The returns that wait for its `finally`.
    returning: State,

    is_caught: bool,
    /// Whether nothing but those returns reaches its `finally`.
    only_returns: bool,
    has_default: bool,
}

#[derive(Default)]
pub(super) struct Paths {
    pub state: State,
    open: Vec<Open>,
}

impl Paths {
    fn jump(&mut self) -> State {
        mem::replace(&mut self.state, State::dead())
    }

    /// The innermost construct of this frame that is wanted.
    fn innermost(&mut self, is_wanted: impl Fn(Control) -> bool) -> Option<&mut Open> {
        let of_frame = self.open.iter_mut().rev().take_while(|open| open.opening != Control::Frame);
        of_frame.into_iter().find(|open| is_wanted(open.opening))
    }

    /// The opening of the innermost construct.
    pub fn current(&self) -> Option<Control> {
        self.open.last().map(|open| open.opening)
    }

    pub fn throw(&mut self) {
        let state = self.jump();
        if let Some(open) = self.innermost(|opening| matches!(opening, Control::Try { .. })) {
            open.entry.join(&state);
        }
    }

    fn leave(&mut self, state: State) -> Option<State> {
        match self.innermost(|opening| opening == Control::Try { has_finally: true }) {
            Some(open) => open.returning.join(&state),
            None => return Some(state),
        }
        None
    }

    /// Takes one step, and gives the state in which a frame is left, if it is.
    pub fn step(&mut self, control: Control) -> Option<State> {
        match control {
            Control::If(_) | Control::Loop | Control::Switch | Control::Try { .. } | Control::Frame => {
                self.open(control)
            }
            Control::Else | Control::Case { .. } | Control::Catch | Control::Finally => self.next_branch(control),
            Control::Break | Control::Continue => {
                let state = self.jump();
                match self.innermost(|to| to == Control::Loop || (to, control) == (Control::Switch, Control::Break)) {
                    Some(open) => open.done.join(&state),
                    None => self.state = state,
                }
            }
            Control::Return => {
                let state = self.jump();
                return self.leave(state);
            }
            Control::End => return self.close(),
        }
        None
    }

    fn open(&mut self, opening: Control) {
        let (entry, done, returning) = (self.state.clone(), State::dead(), State::dead());
        self.open.push(Open {
            opening,
            entry,
            done,
            returning,
            is_caught: false,
            only_returns: false,
            has_default: false,
        });
        match opening {
            Control::Switch => self.state = State::dead(),
            Control::Frame => self.state.variables.retain(|variable, _| matches!(variable, Variable::Local(_))),
            _ => {}
        }
    }

    fn next_branch(&mut self, control: Control) {
        let Some(open) = self.open.last_mut() else { return };
        if let Control::Case { is_default } = control {
            open.has_default |= is_default;
            return self.state.join(&open.entry);
        }
        open.done.join(&self.state);
        if control == Control::Catch && !mem::replace(&mut open.is_caught, true) {
            open.entry.join(&self.state);
        }
        if control == Control::Finally {
            (open.opening, open.only_returns) = (control, open.done.is_dead);
            self.state = mem::replace(&mut open.done, State::dead());
            self.state.join(&open.returning);
        } else {
            self.state = open.entry.clone();
        }
    }

    fn close(&mut self) -> Option<State> {
        let open = self.open.pop()?;
        match open.opening {
            Control::Frame => return Some(mem::replace(&mut self.state, open.entry)),
            Control::Finally if !open.returning.is_dead => {
                let state = if open.only_returns { self.jump() } else { self.state.clone() };
                return self.leave(state);
            }
            Control::Loop | Control::Switch if !open.has_default => self.state.join(&open.entry),
            _ => {}
        }
        self.state.join(&open.done);
        None
    }
}
