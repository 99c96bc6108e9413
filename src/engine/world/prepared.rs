//! Queries for the systems that run in every step.
//!
//! On a small world, `World::query_mut` spends longer finding its archetypes than visiting them. A
//! `PreparedQuery` remembers them, but cannot be sent to another thread as a world can. So each place
//! that queries keeps one for each thread, which hecs prepares anew when it meets another world.
//!
//! hecs checks each query for a component that is borrowed twice. That compiles to nothing only in a
//! query with few components or one mutable one, so a query of every step is best kept to that.

/// The query that a function type returns. That is a way to give its references a lifetime.
pub(crate) trait Lasting {
    type Query;
}

impl<F: FnOnce(&'static ()) -> Q, Q> Lasting for F {
    type Query = Q;
}

/// Calls a closure on this place's `PreparedQuery`.
macro_rules! prepared {
    ($parts:ty, $act:expr) => {{
        type Query = <fn(&()) -> $parts as $crate::engine::world::prepared::Lasting>::Query;
        thread_local!(static QUERY: std::cell::RefCell<hecs::PreparedQuery<Query>> = Default::default());
        QUERY.with_borrow_mut($act)
    }};
}

/// Calls a closure on each entity that has the components which its arguments name.
macro_rules! each {
    ($world:expr, |$($name:tt: $part:ty),+| $body:expr) => {
        $crate::engine::world::prepared::prepared!(($($part,)+), |query| {
            query.query_mut($world).for_each(|($($name,)+)| $body)
        })
    };
}

/// Calls a closure on a view, whose `get_mut` gives these components of any entity that has them.
macro_rules! view {
    ($world:expr, |$view:ident: $parts:ty| $body:expr) => {
        $crate::engine::world::prepared::prepared!($parts, |query| {
            let $view = &mut query.view_mut($world);
            $body
        })
    };
}

pub(crate) use {each, prepared, view};

/// What a view's `None` means.
pub(crate) const LACKING: hecs::QueryOneError = hecs::QueryOneError::Unsatisfied;
