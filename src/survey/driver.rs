//! Runs a sequence of jobs on many threads, and hands on their output in order, in bounded memory.
//!
//! Each job that has started has a slot in a queue. Workers put pieces of output in their jobs' slots, and the calling
//! thread takes them from the first slot. A worker waits while the queue has too many slots or too many bytes.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::runtime::{Cancel, Error, Result};

/// The bytes of output that may wait for their turn. Past this only the first unfinished job goes on.
const MOST_WAITING_BYTES: usize = 160 << 20;

/// The jobs that each thread may be ahead of the first unfinished one.
const MOST_JOBS_AHEAD: usize = 64;

/// The first unfinished job may always have this many pieces waiting, so that later jobs cannot starve the consumer.
const PIECES_FOR_FIRST_JOB: usize = 4;

/// A part of a job's output.
pub(crate) trait Piece: Send {
    /// The memory that it holds.
    fn bytes(&self) -> usize;
}

/// Where a job sends its pieces. It fails once the run has stopped.
pub(crate) type Outlet<'a, P> = &'a mut dyn FnMut(P) -> Result<()>;

/// The output of one job that waits for its turn, and how the job ended, once it has.
struct Slot<P> {
    pieces: VecDeque<P>,
    outcome: Option<Result<()>>,
}

struct Queue<P> {
    /// One for each job that has started and is not yet handed on, in order.
    slots: VecDeque<Slot<P>>,
    /// The number of the first slot's job.
    first: usize,
    waiting_bytes: usize,
    working_threads: usize,
    stopped: bool,
}

impl<P> Queue<P> {
    /// Gives the next job a slot, and returns its number.
    fn open_slot(&mut self) -> usize {
        self.slots.push_back(Slot {
            pieces: VecDeque::new(),
            outcome: None,
        });
        self.first + self.slots.len() - 1
    }

    /// Whether a job must wait before it sends another piece.
    fn is_full_for(&self, job: usize) -> bool {
        let is_starved = self.first == job && self.slots[0].pieces.len() < PIECES_FOR_FIRST_JOB;
        self.waiting_bytes > MOST_WAITING_BYTES && !is_starved
    }

    fn take_first_piece(&mut self) -> Option<P> {
        self.slots.front_mut()?.pieces.pop_front()
    }

    fn take_first_outcome(&mut self) -> Option<Result<()>> {
        self.slots.front_mut()?.outcome.take()
    }
}

/// The queue, as the threads share it.
struct Shared<P> {
    queue: Mutex<Queue<P>>,
    /// Signalled for the consumer.
    ready: Condvar,
    /// Signalled for the workers.
    room: Condvar,
}

impl<P: Piece> Shared<P> {
    fn new() -> Self {
        let queue = Queue {
            slots: VecDeque::new(),
            first: 0,
            waiting_bytes: 0,
            working_threads: 0,
            stopped: false,
        };
        Self {
            queue: Mutex::new(queue),
            ready: Condvar::new(),
            room: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Queue<P>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until `full` is false, or the run has stopped.
    fn when_room(&self, full: impl Fn(&Queue<P>) -> bool) -> Result<MutexGuard<'_, Queue<P>>> {
        let queue = self
            .room
            .wait_while(self.lock(), |queue| !queue.stopped && full(queue))
            .unwrap_or_else(PoisonError::into_inner);
        if queue.stopped {
            Err(Error::Cancelled)
        } else {
            Ok(queue)
        }
    }

    /// Changes a job's slot, and wakes the consumer if that is the slot which it waits for.
    fn update(
        &self,
        mut queue: MutexGuard<'_, Queue<P>>,
        job: usize,
        change: impl FnOnce(&mut Slot<P>),
    ) {
        let index = job - queue.first;
        change(&mut queue.slots[index]);
        drop(queue);
        if index == 0 {
            self.ready.notify_one();
        }
    }

    fn send(&self, job: usize, piece: P) -> Result<()> {
        let mut queue = self.when_room(|queue| queue.is_full_for(job))?;
        queue.waiting_bytes += piece.bytes();
        self.update(queue, job, |slot| slot.pieces.push_back(piece));
        Ok(())
    }

    /// Takes jobs and does them, until none is left. It fails only once the run has stopped.
    fn work<J>(
        &self,
        jobs: &Mutex<impl Iterator<Item = J>>,
        most_slots: usize,
        work: &impl Fn(J, Outlet<P>) -> Result<()>,
    ) -> Result<()> {
        loop {
            // The source stays locked until the job has its slot, so the slots are in the order of the jobs.
            let mut source = jobs.lock().map_err(|_| Error::Cancelled)?;
            drop(self.when_room(|queue| queue.slots.len() >= most_slots)?);
            let Some(job) = source.next() else {
                return Ok(());
            };
            let number = self.lock().open_slot();
            drop(source);
            let outcome = work(job, &mut |piece| self.send(number, piece));
            self.update(self.lock(), number, |slot| slot.outcome = Some(outcome));
        }
    }

    /// Gives `consume` the pieces in order, until it breaks or they end.
    fn drain(&self, consume: &mut impl FnMut(P) -> ControlFlow<()>) -> Result<()> {
        while let Some(piece) = self.next()? {
            if consume(piece).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The next piece in order, or nothing after the last.
    fn next(&self) -> Result<Option<P>> {
        let mut queue = self.lock();
        loop {
            if let Some(piece) = queue.take_first_piece() {
                queue.waiting_bytes -= piece.bytes();
                self.room.notify_all();
                return Ok(Some(piece));
            }
            if let Some(outcome) = queue.take_first_outcome() {
                outcome?;
                queue.slots.pop_front();
                queue.first += 1;
                self.room.notify_all();
            } else if queue.stopped {
                return Err(Error::Internal("a worker thread failed".into()));
            } else if queue.working_threads == 0 {
                return Ok(None);
            } else {
                queue = self
                    .ready
                    .wait(queue)
                    .unwrap_or_else(PoisonError::into_inner);
            }
        }
    }
}

/// Runs a closure when it goes out of scope, so that no thread waits for one that has panicked.
struct OnExit<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnExit<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

/// Does `work` on each job, and gives the pieces to `consume` on this thread, in the order of the jobs.
///
/// It ends at the first job, in that order, that fails, or when `consume` breaks. Then it throws `stop`, which the
/// work should watch. With one thread, everything runs on this one.
pub(crate) fn run_in_order<J, P: Piece>(
    mut jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    stop: &Cancel,
    work: impl Fn(J, Outlet<P>) -> Result<()> + Sync,
    mut consume: impl FnMut(P) -> ControlFlow<()>,
) -> Result<()> {
    if threads > 1
        && let Some(outcome) = run_on_workers(&mut jobs, threads, stop, &work, &mut consume)
    {
        return outcome;
    }
    run_on_this_thread(jobs, work, consume)
}

/// If the system refuses some threads then the rest do the work. If it refuses all, this takes no job and gives nothing.
fn run_on_workers<J, P: Piece>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    stop: &Cancel,
    work: &(impl Fn(J, Outlet<P>) -> Result<()> + Sync),
    consume: &mut impl FnMut(P) -> ControlFlow<()>,
) -> Option<Result<()>> {
    let shared = Shared::<P>::new();
    let source = Mutex::new(jobs);
    let worker = || {
        let _exit = OnExit(|| {
            let mut queue = shared.lock();
            queue.working_threads -= 1;
            queue.stopped |= std::thread::panicking();
            shared.ready.notify_one();
        });
        // It fails only once the run has stopped.
        let _ = shared.work(&source, MOST_JOBS_AHEAD * threads, work);
    };
    std::thread::scope(|scope| {
        let mut queue = shared.lock();
        for _ in 0..threads {
            let spawned = std::thread::Builder::new().spawn_scoped(scope, worker);
            if spawned.is_err() {
                break;
            }
            queue.working_threads += 1;
        }
        if queue.working_threads == 0 {
            return None;
        }
        drop(queue);
        let _exit = OnExit(|| {
            stop.cancel();
            shared.lock().stopped = true;
            shared.room.notify_all();
        });
        Some(shared.drain(consume))
    })
}

fn run_on_this_thread<J, P>(
    mut jobs: impl Iterator<Item = J>,
    work: impl Fn(J, Outlet<P>) -> Result<()>,
    mut consume: impl FnMut(P) -> ControlFlow<()>,
) -> Result<()> {
    let mut is_satisfied = false;
    let mut outlet = |piece: P| {
        if !is_satisfied {
            is_satisfied = consume(piece).is_break();
        }
        if is_satisfied {
            return Err(Error::Cancelled);
        }
        Ok(())
    };
    let outcome = jobs.try_for_each(|job| work(job, &mut outlet));
    if is_satisfied { Ok(()) } else { outcome }
}

/// A list of things that hold no memory of their own, or little.
pub(super) struct Part<T>(pub(super) Vec<T>);

impl<T: Send> Piece for Part<T> {
    fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

/// [`run_in_order`] for jobs that each give one list, and all of which are wanted.
pub(crate) fn map_in_order<J, T: Send>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    cancel: &Cancel,
    work: impl Fn(J, &Cancel) -> Result<Vec<T>> + Sync,
    mut consume: impl FnMut(Vec<T>),
) -> Result<()> {
    let stop = cancel.child();
    let work = |job: J, outlet: Outlet<Part<T>>| {
        stop.check()?;
        let list = work(job, &stop)?;
        outlet(Part(list))
    };
    run_in_order(jobs, threads, &stop, work, |part| {
        consume(part.0);
        ControlFlow::Continue(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Claims a large share of the budget, so that workers have to wait.
    struct Heavy(u32);

    impl Piece for Heavy {
        fn bytes(&self) -> usize {
            MOST_WAITING_BYTES / 3
        }
    }

    fn run(threads: usize, failing_job: u32, wanted: usize) -> (Vec<u32>, Result<()>) {
        let mut seen = Vec::new();
        let work = |job: u32, outlet: Outlet<Heavy>| {
            for part in 0..job % 7 {
                outlet(Heavy(10 * job + part))?;
            }
            if job == failing_job {
                Err(Error::Limit("stop".into()))
            } else {
                Ok(())
            }
        };
        let outcome = run_in_order(0..1000, threads, &Cancel::new(), work, |piece| {
            seen.push(piece.0);
            if seen.len() == wanted {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        (seen, outcome)
    }

    #[test]
    fn output_failure_and_early_stop_do_not_depend_on_the_threads() {
        assert_eq!(
            run(1, 3, usize::MAX),
            (
                vec![10, 20, 21, 30, 31, 32],
                Err(Error::Limit("stop".into()))
            )
        );
        assert_eq!(run(1, 3, 2), (vec![10, 20], Ok(())));
        for (failing_job, wanted) in [(u32::MAX, usize::MAX), (500, usize::MAX), (500, 100)] {
            for threads in [2, 9] {
                assert_eq!(
                    run(threads, failing_job, wanted),
                    run(1, failing_job, wanted)
                );
            }
        }
    }
}
