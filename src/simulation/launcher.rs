//! The shard that a job launcher's environment gives this process.

use super::Shard;
use crate::error::{Error, Result, ensure};

/// The variables in which Open MPI, MPICH and `srun` give a process its rank and the number of ranks.
const LAUNCHERS: [(&str, &str); 3] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
];
const ADVICE: &str = "or give the shard as I/N";

impl Shard {
    /// This process's rank under Open MPI, MPICH or Slurm's `srun`, or its place in a Slurm job array.
    ///
    /// Anything else is refused, since the other shards would not be made: a batch script that has
    /// several tasks but starts none, an array with gaps or not counted from 0 or 1, and several ranks
    /// within each task of an array.
    pub fn from_launcher() -> Result<Self> {
        let rank = LAUNCHERS.into_iter().find_map(|(rank, size)| Some((variable(rank)?, variable(size)?)));
        let rank = rank.map(|(rank, size)| format!("{rank}/{size}").parse::<Self>()).transpose()?;
        match (rank, array_task()?) {
            (Some(rank), Some(task)) => {
                ensure!(
                    rank.count == 1 || task.count == 1,
                    InvalidParameter,
                    "this is one of {} ranks in one of a job array's {} tasks, and either could be the shard; use one of them, {ADVICE}",
                    rank.count,
                    task.count
                );
                Ok(if rank.count > 1 { rank } else { task })
            }
            (Some(shard), None) | (None, Some(shard)) => Ok(shard),
            (None, None) => match variable("SLURM_PROCID").and(variable("SLURM_NTASKS")).as_deref() {
                Some("1") => Ok(Self::WHOLE),
                Some(tasks) => Err(Error::InvalidParameter(format!(
                    "the Slurm job has {tasks} tasks, but its script runs only once; start this with srun, {ADVICE}"
                ))),
                None => Err(Error::InvalidParameter(format!(
                    "found no rank in OMPI_COMM_WORLD_RANK, PMI_RANK, SLURM_PROCID or SLURM_ARRAY_TASK_ID; start under mpirun or srun, {ADVICE}"
                ))),
            },
        }
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

fn array_task() -> Result<Option<Shard>> {
    let Some(task) = variable("SLURM_ARRAY_TASK_ID") else { return Ok(None) };
    let number = |name: &str| variable(&format!("SLURM_ARRAY_TASK_{name}"))?.parse::<u64>().ok();
    let place = || {
        // An array that starts later is most likely some tasks of an earlier one, run again.
        let (first, step) = (number("MIN").unwrap_or(0), number("STEP").unwrap_or(1));
        let (offset, count) = (number("ID")?.checked_sub(first).filter(|_| first <= 1)?, number("COUNT")?);
        let last = step.checked_mul(count.checked_sub(1)?)?.checked_add(first)?;
        let is_even = number("MAX") == Some(last) && offset.checked_rem(step)? == 0;
        is_even.then(|| Shard::new(offset / step, count).ok())?
    };
    place().map(Some).ok_or_else(|| {
        Error::InvalidParameter(format!(
            "task {task} is not one of an evenly numbered job array from 0 or 1; use --array=0-N, {ADVICE}"
        ))
    })
}
