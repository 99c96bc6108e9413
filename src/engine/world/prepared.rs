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

/// Calls a closure on each entity that has the components which its arguments name.
macro_rules! each {
    ($world:expr, |$($name:tt: $part:ty),+| $body:expr) => {{
        type Query = <fn(&()) -> ($($part,)+) as $crate::engine::world::prepared::Lasting>::Query;
        thread_local!(static QUERY: std::cell::RefCell<hecs::PreparedQuery<Query>> = Default::default());
        QUERY.with_borrow_mut(|query| query.query_mut($world).for_each(|($($name,)+)| $body))
    }};
}

pub(crate) use each;
